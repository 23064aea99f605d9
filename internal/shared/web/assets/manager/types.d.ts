// The replies that only the manager's page reads.
import type { Amount, Outcome, Sale } from "../shared/types.js";

/** An amount that may begin with a minus. */
export type Signed = string;
/** The parameters that select sales and movements. */
export type Selection = Record<string, string>;

export interface Paged { next: string; left_out?: number }
export interface Page extends Paged { sales: Sale[] }
export interface Hour { hour: number; sales: number; captured: Amount; pending: Amount }
export interface Totals { captures: number; captured: Amount; refunds: number; refunded: Amount; net: Signed }

export interface Report {
  from?: string;
  to?: string;
  today: string;
  time_zone: string;
  day_starts_at: string;
  sales: number;
  outcomes: Record<Outcome, number>;
  captured: Amount;
  refunded: Amount;
  net: Amount;
  pending: Amount;
  unproven: Amount;
  uncollected: Amount;
  refunds_owed: Amount;
  deducted: Amount;
  moved?: Totals;
  hours: Hour[];
  left_out?: number;
}

export interface Movement { number: number; lane: string; time: string; kind: "capture" | "refund"; amount: Signed; sale_id: string; order_id: string; cashier: string; by: string }
export interface Movements extends Paged { movements: Movement[] }

export interface Open { sales: number; amount: Amount }

export interface Close extends Totals {
  /** Absent from a preview. */
  id?: string;
  lane?: string;
  by?: string;
  time: string;
  since?: string;
  cashiers: (Totals & { cashier: string })[];
  pending: Open;
  review: Open;
  lost: Open;
  refunds_owed: Open;
  unheard?: { lane: string; last_contact: string }[];
  left_out?: number;
}
export interface Closes extends Paged { closes: Close[] }

export interface Session { hub?: boolean; has_pin: boolean; name?: string; seconds_left: number; cancel_window_seconds: number; demo: { pin: string } | null }
