export { Gateway, type GatewayOptions } from './gateway.js';
export type { OxyPLinkSettings } from './links/oxy-p-link.js';
export { SerialBytePort } from './links/serial-byte-port.js';
