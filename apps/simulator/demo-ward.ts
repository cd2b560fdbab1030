import { type Log, UserError } from '#libs/runtime';
import type { ApiClient } from './api-client.js';
import type { DemoBed } from './demo-cast.js';

export const DEMO_WARD = 'demo';
export const DEMO_GATEWAY = 'demo-gateway';

interface KnownPatient {
  id: string;
  simulated: boolean;
  stay: object | null;
  device: string | null;
}

async function putToBed(api: ApiClient, { bed, device, patient: details }: DemoBed): Promise<void> {
  const known = await api.find<{ items: KnownPatient[] }>(`/patients?mrn=${details.mrn}`);
  const patient =
    known?.items[0] ?? (await api.post<KnownPatient>('/patients', { ...details, simulated: true }));
  if (!patient.simulated) throw new UserError('its record number belongs to a patient who is not simulated');
  if (!patient.stay) await api.post(`/patients/${patient.id}/admission`, { ward: DEMO_WARD, bed });
  if (!patient.device) await api.post(`/patients/${patient.id}/device`, { device });
}

/** Makes whatever the demo ward lacks, and gives its gateway's new credentials. */
export async function setUpDemoWard(
  api: ApiClient,
  cast: DemoBed[],
  log: Log,
): Promise<{ username: string; password: string }> {
  if (!(await api.find(`/wards/${DEMO_WARD}`)))
    await api.post('/wards', { id: DEMO_WARD, name: 'Demo ward' });
  for (const demoBed of cast) {
    await putToBed(api, demoBed).catch((error: unknown) => {
      // Someone trying the API may have given this bed or device to a patient of their own.
      if (!(error instanceof UserError)) throw error;
      log.warn({ bed: demoBed.bed, cause: error.message }, 'A demo bed was left as it is');
    });
  }
  return (await api.find(`/gateways/${DEMO_GATEWAY}`))
    ? api.post(`/gateways/${DEMO_GATEWAY}/credentials`)
    : api.post('/gateways', { id: DEMO_GATEWAY, ward: DEMO_WARD });
}
