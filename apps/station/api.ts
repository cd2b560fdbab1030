const TIMEOUT_MS = 8000;

export class ApiError extends Error {
  constructor(
    message: string,
    /** 0 if the service did not answer. */
    readonly status: number,
  ) {
    super(message);
  }
}

export const isSignedOut = (error: unknown): boolean => error instanceof ApiError && error.status === 401;

export async function request<T>(method: string, path: string, body?: object): Promise<T> {
  const response = await fetch(`/api/v1${path}`, {
    method,
    headers: { 'content-type': 'application/json' },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => {
    throw new ApiError('The service cannot be reached', 0);
  });
  const result = (await response.json().catch(() => undefined)) as { message?: string } | undefined;
  if (!response.ok)
    throw new ApiError(result?.message ?? `The service answered ${response.status}`, response.status);
  return result as T;
}
