// The daemon's replies, as far as the screens read them.
import type { Venue } from "../venue/types.js";

/** Dollars with two decimals, as in "12.50". Never a number. */
export type Amount = string;
export type Outcome = "waiting" | "approved" | "accepted_offline" | "declined" | "cancelled";
export type Settlement = "none" | "pending" | "captured" | "voided" | "refunded" | "uncollected" | "review";
export type Finding = "captured" | "not_captured" | "refunded" | "not_refunded" | "uncollectable";
export type DeviceState = "off" | "starting" | "working" | "lost";

export interface Camera { state: DeviceState; advice?: "closer" | "farther" | "hold_still" }
export interface Reason { code: string; message: string }
export interface Warning extends Reason { severity: "critical" | "warning" | "notice" }
export interface Site { id: string; lane?: string; name?: string; time_zone: string }
export interface Demo { network_up: boolean; pin: string }

export interface Status {
  version: string;
  /** With the shop's offset, so that it begins with the shop's date. */
  time: string;
  site: Site;
  link: { state: "unknown" | "up" | "down"; cause?: string };
  camera: Camera;
  queue: { unsettled: number; queued: number; queued_amount: Amount };
  offline: { accepting: boolean; reason?: Reason; room: Amount; seconds_left: number; max_sale: Amount };
  needs_attention: number;
  warnings: Warning[];
  /** Only from a hub, which has no camera and no offline room. */
  venue?: Venue;
}

export interface SaleFacts {
  lane?: string;
  id: string;
  outcome: Outcome;
  settlement: Settlement;
  reason?: Reason;
  requested: Amount;
  approved: Amount;
  remaining: Amount;
  refunded: Amount;
  refunds?: Refund[];
  balance_after?: Amount;
  order_id?: string;
  cashier?: string;
  created_at: string;
}

export interface LaneSale extends SaleFacts { scanned: boolean; cancellable: boolean; gives_back: Amount }
export interface Customer { scan_id: string; checking: boolean; balance: Amount | null; hint?: Amount; expires_in_seconds: number }

export interface Lane {
  sequence: number;
  customer: Customer | null;
  /** A customer who has just paid, and shows the phone again. */
  paid: { scan_id: string; amount: Amount; balance?: Amount } | null;
  notice: Reason | null;
  sale: LaneSale | null;
  slow: boolean;
  last_paid: LaneSale | null;
  cents_first: boolean;
  cancel_needs_manager: boolean;
  status: Status;
  demo: Demo | null;
}

/** All that the customer's display is told. */
export interface Display {
  step: "idle" | "scanned" | "to_pay" | "working" | "slow" | "paid" | "paid_already" | "declined" | "queried" | "cancelled";
  amount?: Amount;
  remaining?: Amount;
  balance?: Amount;
  notice?: string;
  camera: Camera;
  site: Site;
  version: string;
}

export interface Concern {
  kind: "restored" | "capture_unknown" | "stranded_hold" | "uncollected" | "refund_unknown" | "refund_refused" | "capture_id_missing" | "blocked";
  amount: Amount;
  reference?: string;
  advice: string;
}

export interface Refund { amount: Amount; state: "pending" | "paid" | "refused" | "unknown" | "deducted"; reason?: string; by?: string; created_at: string }

export interface Sale extends SaleFacts {
  captured: Amount;
  refundable: Amount;
  pending: Amount;
  unproven: Amount;
  uncollected: Amount;
  refunds_owed: Amount;
  deducted: Amount;
  deductible: Amount;
  retryable: boolean;
  fan_id?: string;
  decided_at?: string;
  needs_attention: boolean;
  attention?: Concern[];
  findings?: Finding[];
  trace_ids?: string[];
  holds?: { amount: Amount; reference?: string; auth_id?: string; capture_id?: string }[];
  history: { at: string; text: string; by?: string; trace_id?: string; trace_time?: string }[];
}
