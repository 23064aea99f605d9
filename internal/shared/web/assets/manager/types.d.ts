// Short names for the generated types that only the manager's page reads.
import type { operations } from "../shared/lane-api.js";
import type { Reply, Schemas } from "../shared/types.js";

/** An amount that may begin with a minus. */
export type Signed = Schemas["SignedAmount"];
export type Page = Reply<operations["listSales"]>;
export type Report = Schemas["Report"];
export type Hour = Report["hours"][number];
export type Movement = Schemas["Movement"];
export type Movements = Reply<operations["listMovements"]>;
export type Open = Schemas["Open"];
export type Close = Schemas["Close"];
export type Closes = Reply<operations["listCloses"]>;

/** The query parameters that select sales and movements, as the filter form gives them. */
export type Selection = Record<string, string>;

/** The reply of /manager/api/session, which no OpenAPI file describes. */
export interface Session { hub?: boolean; has_pin: boolean; name?: string; seconds_left: number; cancel_window_seconds: number; demo: { pin: string } | null }
