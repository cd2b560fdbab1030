import { Component, type ReactNode } from 'react';

/** A fault in the page must not leave a blank screen that looks like a quiet ward. */
export class CrashScreen extends Component<{ children: ReactNode }, { hasCrashed: boolean }> {
  override state = { hasCrashed: false };

  static getDerivedStateFromError(): { hasCrashed: boolean } {
    return { hasCrashed: true };
  }

  override render(): ReactNode {
    if (!this.state.hasCrashed) return this.props.children;
    return (
      <p className="banner urgent" role="alert">
        This station has failed and is not monitoring. Reload the page.
      </p>
    );
  }
}
