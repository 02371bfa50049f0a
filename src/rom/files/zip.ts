// Finds the one ROM in a zip. The caller inflates it, as Node and a browser each have their own way.

import { hasSignature, viewOf } from "../../io/bytes.js";
import { fail } from "../../io/error.js";
import { checkLength } from "../../io/memory.js";
import { quote } from "../../io/text.js";
import { crc32 } from "../../picture/files/png/zlib.js";
import { type RomFile, romIn } from "./forms.js";

const LOCAL = { signature: "PK\x03\x04", bytes: 30 };
const CENTRAL = { signature: "PK\x01\x02", bytes: 46 };
const END = { signature: "PK\x05\x06", bytes: 22 };
const MAX_COMMENT_BYTES = 0xffff;
const [STORED, DEFLATED] = [0, 8];
/** Stands for a number that is in a record of Zip64. */
const ELSEWHERE = 0xffffffff;

/** Folders, and the notes, pictures, patches and saves that come with a ROM. */
const NOT_A_ROM =
  /\/$|^__MACOSX\/|(^|\/)(\.|(readme|licen[cs]e|copying|changelog)(\.md)?$)|\.(txt|nfo|diz|pdf|html?|xml|url|ini|db|png|jpe?g|gif|ips|bps|sav|srm)$/i;

interface Entry {
  readonly name: string;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly crc: number;
  readonly packedLength: number;
  readonly length: number;
  /** Of its local header. */
  readonly offset: number;
}

export interface ZippedRom {
  /** The deflate stream. Absent if the ROM is stored as it is. */
  readonly deflated?: Uint8Array;
  readonly length: number;
  /** Takes what that stream gives, or nothing if it could not be inflated. */
  open(inflated?: Uint8Array): RomFile;
}

export function isZip(start: Uint8Array): boolean {
  return hasSignature(start, LOCAL.signature);
}

function refuse(name: string, reason: string): never {
  fail("read", `${name} ${reason}; unpack it with another program, and give the ROM itself`);
}

function recordAt(zip: Uint8Array, name: string, at: number, kind: typeof END): DataView {
  if (at < 0 || at + kind.bytes > zip.length || !hasSignature(zip, kind.signature, at))
    refuse(name, "is a damaged zip");
  return viewOf(zip.subarray(at));
}

function entriesOf(zip: Uint8Array, name: string): Entry[] {
  let endAt = zip.length - END.bytes;
  const earliest = Math.max(0, endAt - MAX_COMMENT_BYTES);
  while (endAt > earliest && !hasSignature(zip, END.signature, endAt)) endAt--;
  const end = recordAt(zip, name, endAt, END);
  let at = end.getUint32(16, true);
  if (at === ELSEWHERE) refuse(name, "is a Zip64");
  return Array.from({ length: end.getUint16(10, true) }, () => {
    const record = recordAt(zip, name, at, CENTRAL);
    const [flags, method, nameBytes, extraBytes, commentBytes] = [8, 10, 28, 30, 32].map((field) =>
      record.getUint16(field, true),
    );
    const [crc, packedLength, length, offset] = [16, 20, 24, 42].map((field) =>
      record.getUint32(field, true),
    );
    const nameAt = at + CENTRAL.bytes;
    at = nameAt + nameBytes + extraBytes + commentBytes;
    const own = new TextDecoder().decode(zip.subarray(nameAt, nameAt + nameBytes));
    return { name: own, isEncrypted: (flags & 1) > 0, method, crc, packedLength, length, offset };
  });
}

/** `name` is the zip's. A ROM of more than `limitMiB` is refused before it is inflated. */
export function zippedRom(zip: Uint8Array, name: string, limitMiB: number): ZippedRom {
  const [entry, other] = entriesOf(zip, name).filter((each) => !NOT_A_ROM.test(each.name));
  if (!entry) refuse(name, "holds no ROM");
  if (other) refuse(name, `holds both ${quote(entry.name)} and ${quote(other.name)}`);
  const { method, length, packedLength, offset } = entry;
  if (entry.isEncrypted) refuse(name, "needs a password");
  if (method !== STORED && method !== DEFLATED)
    refuse(name, "is packed by another method than deflate");
  if ([length, packedLength, offset].includes(ELSEWHERE)) refuse(name, "is a Zip64");
  checkLength(`the ROM in ${name}`, length, limitMiB);
  const local = recordAt(zip, name, offset, LOCAL);
  const start = offset + LOCAL.bytes + local.getUint16(26, true) + local.getUint16(28, true);
  const packed = zip.subarray(start, start + packedLength);
  return {
    deflated: method === DEFLATED ? packed : undefined,
    length,
    open(inflated) {
      const stored = method === DEFLATED ? inflated : packed;
      if (stored?.length !== length || crc32(stored) !== entry.crc)
        refuse(name, "is a damaged zip");
      return { ...romIn(stored, name), nameInZip: entry.name };
    },
  };
}
