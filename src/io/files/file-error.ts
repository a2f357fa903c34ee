import { InputError } from "../../errors.js";

const REASONS: Record<string, string> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied, or another program has it open",
  EBUSY: "another program has it open",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is not a folder",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
  ENAMETOOLONG: "its name is too long",
};

/** Words a failed system call for the user. Any other error is returned as it is. */
export function fileError(error: unknown, verb: "read" | "write", name: string): unknown {
  const { code, syscall, message } = (error ?? {}) as NodeJS.ErrnoException;
  if (!code || !syscall) return error;
  const missing = verb === "read" ? "there is no such file" : "its folder does not exist";
  const reason = code === "ENOENT" ? missing : (REASONS[code] ?? message);
  return new InputError(`Cannot ${verb} ${name}: ${reason}.`);
}
