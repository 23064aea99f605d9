// Short names for the generated types that only a hub gives.
import type { components, operations } from "../shared/hub-api.js";
import type { Reply } from "../shared/types.js";

export type Venue = components["schemas"]["VenueStatus"]["venue"];
export type Lane = components["schemas"]["Lane"];
export type Takings = Reply<operations["getLaneReport"]>;
export type Taken = Omit<components["schemas"]["LaneTotals"], "lane">;
export type Retirement = Reply<operations["previewRetirement"]>;

/** The demo's switches, at /manager/api/demo, which no OpenAPI file describes. */
export interface Switches { internet_up: boolean; hub_up: boolean; dead: string[] }
export interface Panel extends Switches { running: string[]; alerts: { time: string; state: string; text: string }[] }
