// A socket that is bound to one address hears no broadcasts, so they need sockets of their own.
import { isIPv4 } from "node:net";
import { networkInterfaces } from "node:os";

/** The broadcast address of whichever network a packet is sent on. */
const EVERYONE = "255.255.255.255";

function toNumber(address: string): number {
  return Buffer.from(address.split(".").map(Number)).readInt32BE();
}

/** Undefined while the address's interface has no link. */
function netmaskOf(address: string): number | undefined {
  const entries = Object.values(networkInterfaces()).flat();
  const netmask = entries.find((entry) => entry?.address === address)?.netmask;
  return netmask === undefined ? undefined : toNumber(netmask);
}

/** The broadcast addresses that reach a local address. IPv6 and loopback have none. */
export function broadcastsTo(address: string): string[] {
  if (!isIPv4(address) || address.startsWith("127.")) return [];
  const netmask = netmaskOf(address);
  // A network of one or two addresses has none to spare (RFC 3021).
  if (netmask === undefined || ~netmask >>> 0 < 2) return [EVERYONE];
  const own = Buffer.alloc(4);
  own.writeInt32BE(toNumber(address) | ~netmask);
  return [EVERYONE, own.join(".")];
}

/** Whether `sender` is on the network of a local IPv4 address. */
export function isNeighbour(sender: string, address: string): boolean {
  const netmask = netmaskOf(address);
  return netmask !== undefined && ((toNumber(sender) ^ toNumber(address)) & netmask) === 0;
}
