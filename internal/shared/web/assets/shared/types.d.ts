// Short names for the generated types, and the replies of the screens' own routes, which no OpenAPI file describes.
import type { ReasonCode } from "./codes.js";
import type { components as Hub } from "./hub-api.js";
import type { components, operations } from "./lane-api.js";

export type Schemas = components["schemas"];
/** The body of an operation's successful reply. */
export type Reply<Operation extends { responses: { 200: { content: { "application/json": unknown } } } }> =
  Operation["responses"][200]["content"]["application/json"];

/** Dollars with two decimals, as in "12.50". Never a number. */
export type Amount = Schemas["Amount"];
export type Outcome = Schemas["Outcome"];
export type Settlement = Schemas["Settlement"];
export type Finding = Schemas["Finding"];
export type Reason = Schemas["Reason"];
export type Sale = Schemas["Sale"];
export type Concern = NonNullable<Sale["attention"]>[number];
export type Refund = NonNullable<Sale["refunds"]>[number];
export type Receipts = Schemas["Receipts"];
export type ReceiptLine = Schemas["ReceiptLine"];
export type Camera = Schemas["Device"];
export type DeviceState = Camera["state"];
export type Customer = Reply<operations["createScan"]>;

export type LaneStatus = Schemas["Status"];
type HubStatus = Hub["schemas"]["VenueStatus"];
/** A hub's site has no lane. */
export type Site = HubStatus["site"] & Partial<LaneStatus["site"]>;
/** What the manager's page reads of a lane's status or a hub's. Only a hub's has venue. */
export type Status = Omit<HubStatus, "site" | "venue"> & Pick<LaneStatus, "printer"> & { site: Site; venue?: HubStatus["venue"] };

// The rest describes /cashier/events and /customer/events. The Go types are in internal/kiosk/web/cashier.

/** The fields of a sale that both the cashier and the manager get. */
export type SaleFacts = Partial<Pick<Sale, "lane">> & Pick<Sale,
  | "id" | "outcome" | "settlement" | "reason" | "requested" | "approved" | "remaining" | "refunded" | "refunds"
  | "balance_after" | "order_id" | "cashier" | "created_at">;

export interface LaneSale extends SaleFacts, Pick<Sale, "revision" | "till"> {
  scanned: boolean;
  cancellable: boolean;
  gives_back: Amount; receipt: ReceiptLine[];
  cap_offer?: Amount;
  /** It came through the API. `till` is absent if that till has no name. */
  from_till: boolean;
}
export interface Demo { network_up: boolean; pin: string }

/** All that the cashier's screen is told. */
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
  status: LaneStatus;
  demo: Demo | null;
}

/** All that the customer's display is told. */
export interface Display {
  step: "idle" | "scanned" | "to_pay" | "working" | "slow" | "paid" | "paid_already" | "declined" | "queried" | "cancelled";
  amount?: Amount;
  remaining?: Amount;
  balance?: Amount;
  notice?: ReasonCode;
  camera: Camera;
  site: Site;
  version: string;
}
