// Writes and reads checkpoints. A checkpoint is the signature, the version, the encoded contents, and a CRC-32 of all
// those. Numbers are little-endian. Every version keeps that frame, so that damage can be told from a newer format.
import { FermiacError, invalid } from "../core/errors.js";
import { isBuiltIn } from "../core/realms.js";
import type { RecordedCall } from "./callback-fingerprint.js";
import { bytesOf, decode, encode } from "./codec.js";
import { crc32 } from "./crc32.js";
import type { FailureCounts } from "./failed-solves.js";
import type { Fingerprint } from "./fingerprint.js";

/** Raise this, and add a fixture, when the contents or the state of any method change their layout. */
const VERSION = 2;
const SIGNATURE = "FERMIAC\0";
const VERSION_AT = 8;
const HEADER_BYTES = 12;
const CHECKSUM_BYTES = 4;

/** @internal The contents. These keys are stored, so they cannot be renamed. */
export interface Checkpoint {
  /** The method. */
  readonly where: string;
  readonly options: Fingerprint;
  /** The stream that the seed gave. */
  readonly stream: Int32Array | undefined;
  /** See `Job.probe`. */
  readonly probe: number | undefined;
  /** The result of `callbackFingerprint`. */
  readonly witnesses: RecordedCall[];
  readonly state: unknown;
  /** Absent if no solve has failed. */
  readonly failures?: FailureCounts;
}

/** @internal */
export function writeCheckpoint(contents: Checkpoint): Uint8Array<ArrayBuffer> {
  const bytes = encode(contents.where, contents, HEADER_BYTES, CHECKSUM_BYTES);
  const view = new DataView(bytes.buffer);
  const end = bytes.length - CHECKSUM_BYTES;
  bytes.set(new TextEncoder().encode(SIGNATURE));
  view.setUint32(VERSION_AT, VERSION, true);
  view.setUint32(end, crc32(bytes.subarray(0, end)), true);
  return bytes;
}

/** @internal */
export function parseCheckpoint(given: unknown): Checkpoint {
  if (!(ArrayBuffer.isView(given) || isBuiltIn(given, "ArrayBuffer")))
    throw invalid("start", "resume", given, "the bytes from run.checkpoint()");
  const bytes = isBuiltIn(given, "ArrayBuffer") ? new Uint8Array(given) : bytesOf(given);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const end = bytes.length - CHECKSUM_BYTES;
  const damaged = (cause: string): FermiacError =>
    new FermiacError("bad-checkpoint", `resume: ${cause}. Use an earlier checkpoint, or start again.`);
  if (String.fromCharCode(...bytes.subarray(0, VERSION_AT)) !== SIGNATURE)
    throw damaged("these bytes are damaged, or are not a Fermiac checkpoint");
  if (end < HEADER_BYTES || view.getUint32(end, true) !== crc32(bytes.subarray(0, end)))
    throw damaged("the checkpoint is damaged or cut short, as its checksum does not match");
  const version = view.getUint32(VERSION_AT, true);
  if (version > VERSION) {
    const message = `resume: the checkpoint has format version ${version}, which is newer than this release's ${VERSION}. Upgrade Fermiac.`;
    throw new FermiacError("newer-checkpoint", message);
  }
  try {
    return decode(bytes.subarray(HEADER_BYTES, end)) as Checkpoint;
  } catch (error) {
    throw damaged(`the checkpoint cannot be read (${(error as Error).message})`);
  }
}
