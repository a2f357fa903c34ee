import { InputError } from "../errors.js";

/** The disk, Redis or the workers failed. Nothing is wrong with the request, so its work is kept for a rerun. */
export class Outage extends InputError {}
