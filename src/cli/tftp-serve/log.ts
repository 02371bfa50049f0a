import { resolve } from "node:path";
import { plural, printable } from "../../io/text.js";
import {
  type Endpoint,
  formatEndpoint,
  type Outcome,
  type TransferReport,
} from "../../tftp/index.js";

interface Service {
  readonly directory: string;
  readonly endpoints: readonly Endpoint[];
  readonly write: boolean;
  readonly overwrite: boolean;
}

/** Each method returns one line. */
interface Log {
  start(service: Service): string;
  transfer(outcome: Outcome, transfer: TransferReport): string;
  dropped(lines: number): string;
}

function waysToOpenUp({ endpoints, write }: Service): string[] {
  const loopback = endpoints.every(({ address }) => /^(127\.|::1$)/.test(address));
  return [
    ...(loopback ? ["--interface NAME or --address A lets other machines in"] : []),
    ...(write ? [] : ["--write accepts uploads"]),
  ];
}

export const textLog: Log = {
  start(service) {
    const { directory, endpoints, write, overwrite } = service;
    const access = overwrite ? "writable, with overwriting" : write ? "writable" : "read-only";
    const where = endpoints.map(formatEndpoint).join(", ");
    const serving = `serving ${resolve(directory)} (${access}) on ${where}`;
    return `${printable([serving, ...waysToOpenUp(service)].join("; "))}\n`;
  },
  transfer(outcome, { client, direction, name, bytes, seconds, reason }) {
    // The quotes keep a name from passing for the rest of a line.
    const file = `"${name.replaceAll('"', '\\"')}"`;
    const who = `${new Date().toISOString()} ${formatEndpoint(client)} ${direction} ${file}`;
    const amount = `${plural(bytes, "byte")} ${seconds.toFixed(3)} s`;
    const ending = (outcome === "timedOut" ? "timed out" : outcome) + (reason ? `: ${reason}` : "");
    return `${printable(`${who} ${amount} ${ending}`)}\n`;
  },
  dropped: (lines) =>
    `${new Date().toISOString()} ${plural(lines, "line")} dropped, as the log was not read\n`,
};

/** In ASCII, since JSON itself lets through characters that steer a terminal. */
function jsonLine(event: string, fields: object): string {
  const json = JSON.stringify({ time: new Date(), event, ...fields });
  const escaped = (unit: string): string =>
    `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${json.replace(/[^ -~]/g, escaped)}\n`;
}

export const jsonLog: Log = {
  start: (service) =>
    jsonLine("listening", {
      ...service,
      directory: resolve(service.directory),
      hint: waysToOpenUp(service).join("; ") || undefined,
    }),
  transfer: (outcome, transfer) =>
    jsonLine(outcome, { ...transfer, seconds: Number(transfer.seconds.toFixed(6)) }),
  dropped: (lines) => jsonLine("dropped", { lines }),
};
