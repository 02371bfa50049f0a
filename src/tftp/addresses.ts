import { isIP, isIPv4, SocketAddress } from "node:net";
import { networkInterfaces } from "node:os";
import { fail } from "../io/error.js";
import { alternatives, quote } from "../io/text.js";
import type { Endpoint } from "./storage.js";

export type Family = 4 | 6;

export interface LocalAddress {
  readonly address: string;
  /** The name of its interface. */
  readonly name?: string;
}

function localAddresses(): Required<LocalAddress>[] {
  return Object.entries(networkInterfaces()).flatMap(([name, entries = []]) =>
    // A link-local address means nothing without its interface.
    entries.map(({ address, scopeid }) => ({
      name,
      address: scopeid ? `${address}%${name}` : address,
    })),
  );
}

/** One spelling for each address: IPv6 is normalised, and `::ffff:a.b.c.d` becomes plain IPv4. */
function canonical(address: string): string {
  if (isIP(address) !== 6) return address;
  return address.replace(/^[^%]+/, (bare) =>
    new SocketAddress({ address: bare, family: "ipv6" }).address.replace(/^::ffff:(?=.*\.)/, ""),
  );
}

function wildcardFor(address: string): string {
  return isIP(address) === 4 ? "0.0.0.0" : "::";
}

/**
 * Whether `place` stands for a local address. A place is an address, an interface, `localhost`, or
 * `0.0.0.0` or `::` for every address of that family.
 */
export function covers(place: string, { address, name }: LocalAddress): boolean {
  if (place === "localhost") return address === "127.0.0.1" || address === "::1";
  return [address, name, wildcardFor(address)].includes(canonical(place));
}

/**
 * The addresses to bind for `place`. None is a wildcard: a reply must come from the address that
 * was asked, and Node cannot tell which that was.
 */
export function addressesOf(place: string, family?: Family): LocalAddress[] {
  const locals = localAddresses();
  const matches: LocalAddress[] = locals.filter((local) => covers(place, local));
  const address = canonical(place);
  // An interface without a link is not listed, but its address can be bound.
  if (matches.length === 0 && isIP(place) && address !== wildcardFor(address)) {
    matches.push({ address });
  }
  const found = matches.filter((local) => !family || isIP(local.address) === family);
  if (found.length > 0) return found;
  const names = [...new Set(locals.map(({ name }) => name))];
  const known = isIP(place) || place === "localhost" || names.includes(place);
  const cause = known
    ? `has no ${family ? `IPv${family} ` : ""}address here`
    : "is neither an IP address nor an interface that is up";
  const wayOut = alternatives(["an address of this machine", ...names]);
  fail("usage", `${quote(place)} ${cause}; give ${wayOut}`);
}

/** `127.0.0.1:69` or `[::1]:69` */
export function formatEndpoint({ address, port }: Endpoint): string {
  return address.includes(":") ? `[${address}]:${port}` : `${address}:${port}`;
}

/** The broadcast address of whichever network a packet is sent on. */
const LIMITED_BROADCAST = "255.255.255.255";

function toNumber(address: string): number {
  return Buffer.from(address.split(".").map(Number)).readInt32BE();
}

/** Undefined while the address's interface has no link. */
function netmaskOf(address: string): number | undefined {
  const entries = Object.values(networkInterfaces()).flat();
  const netmask = entries.find((entry) => entry?.address === address)?.netmask;
  return netmask === undefined ? undefined : toNumber(netmask);
}

/**
 * The broadcast addresses that reach a local address. IPv6 and loopback have none. A socket that is
 * bound to one address hears no broadcasts, so each of these needs a socket of its own.
 */
export function broadcastsTo(address: string): string[] {
  if (!isIPv4(address) || address.startsWith("127.")) return [];
  const netmask = netmaskOf(address);
  // A network of one or two addresses has no broadcast address of its own (RFC 3021).
  if (netmask === undefined || ~netmask >>> 0 < 2) return [LIMITED_BROADCAST];
  const own = Buffer.alloc(4);
  own.writeInt32BE(toNumber(address) | ~netmask);
  return [LIMITED_BROADCAST, own.join(".")];
}

/** Whether `sender` is on the network of a local IPv4 address. */
export function isNeighbour(sender: string, address: string): boolean {
  const netmask = netmaskOf(address);
  return netmask !== undefined && ((toNumber(sender) ^ toNumber(address)) & netmask) === 0;
}
