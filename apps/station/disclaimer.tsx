import type { ReactNode } from 'react';

export function Disclaimer(): ReactNode {
  return (
    <footer>
      Oxiward is not a certified medical device, and no probe is calibrated against arterial blood. It raises
      no alarms.
    </footer>
  );
}
