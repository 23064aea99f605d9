// The replies that only a hub gives.
import type { Hour } from "../manager/types.js";
import type { Amount, Sale, Status, Warning } from "../shared/types.js";

export interface Venue {
  restored: boolean;
  lanes: { active: number; silent: number; offline: number; trouble: number };
  exposure: { total: Amount; reserved: Amount; queued: Amount; lost: Amount; cap: Amount; alone: Amount };
}

export interface Lane {
  lane: string;
  state: "active" | "retired" | "revoked" | "left";
  trouble: Warning["severity"] | "none";
  silent: boolean;
  behind: boolean;
  last_contact: string;
  version: string;
  link: string;
  camera: string;
  queue: Status["queue"];
  warnings: Warning[];
}

export interface LaneTotals { lane: string; sales: number; captured: Amount; pending: Amount; hours: Hour[] }
export interface Retirement { lane: Lane; sales: Sale[]; reserved: Amount }
export interface Panel { internet_up: boolean; hub_up: boolean; dead: string[] }
