// A till that knows the lane and the hub only through the types that openapi-typescript generates.
import createClient from "openapi-fetch";
import type { paths as HubPaths } from "./hub.js";
import type { components, paths as LanePaths } from "./lane.js";

type Sale = components["schemas"]["Sale"];
declare const process: { env: Record<string, string> };

const { LANE_URL, LANE_TOKEN, HUB_URL, HUB_TOKEN, CODE } = process.env;
const lane = createClient<LanePaths>({ baseUrl: LANE_URL, headers: { Authorization: `Bearer ${LANE_TOKEN}` } });
const hub = createClient<HubPaths>({ baseUrl: HUB_URL, headers: { Authorization: `Bearer ${HUB_TOKEN}` } });
const key = (text: string) => ({ "Idempotency-Key": text });

function expect<T>(what: string, got: T, want: T) {
  if (got !== want) throw new Error(`${what} is ${got}, want ${want}`);
}

async function ok<T>(request: Promise<{ data?: T; error?: { detail: string } }>): Promise<T> {
  const { data, error } = await request;
  if (data === undefined) throw new Error(error?.detail);
  return data;
}

/** Returns a function that reads a feed on, until it shows a sale as wanted. */
function follower(read: (query: { after?: string; wait: string }) => Promise<{ sales: Sale[]; cursor: string }>) {
  let after: string | undefined;
  return async (wanted: (sale: Sale) => boolean) => {
    for (;;) {
      const page = await read({ after, wait: "30s" });
      after = page.cursor;
      if (page.sales.length === 0) throw new Error(`the feed never showed ${wanted}`);
      if (page.sales.some(wanted)) return;
    }
  };
}
const followLane = follower((query) => ok(lane.GET("/v1/changes", { params: { query } })));
const followHub = follower((query) => ok(hub.GET("/v1/changes", { params: { query } })));

// openapi-typescript makes a field that has a default required.
const sell = (under: string) =>
  lane.POST("/v1/sales", { params: { header: key(under) }, body: { amount: "20.00", code: CODE, allow_partial: true, fresh_scan: false } });
const { id, outcome } = await ok(sell("sale"));
expect("the outcome", outcome, "approved");

const found = await ok(lane.GET("/v1/sales", { params: { query: { key: "sale" } } }));
expect("the sale of the key", found.sales[0]?.id, id);
expect("the replay", (await sell("sale")).response.headers.get("Idempotent-Replayed"), "true");
await ok(lane.POST("/v1/sales/cancel", { params: { header: key("late") } }));
expect("a sale under a cancelled key", (await ok(sell("late"))).outcome, "cancelled");

await followLane((sale) => sale.id === id && sale.captured === "20.00");
const refund = (under: string, amount: string) => ({ params: { path: { id }, header: key(under) }, body: { amount } });
expect("the problem", (await lane.POST("/v1/sales/{id}/refunds", refund("too much", "21.00"))).error?.code, "refund_too_large");
const refunded = await ok(lane.POST("/v1/sales/{id}/refunds", refund("at the lane", "2.00")));
expect("the refund of the key", refunded.refunds?.find((r) => r.key === "at the lane")?.amount, "2.00");
await followLane((sale) => sale.id === id && sale.refunded === "2.00");

await followHub((sale) => sale.id === id && sale.refunded === "2.00");
expect("what is left at the hub", (await ok(hub.GET("/v1/sales/{id}", { params: { path: { id } } }))).refundable, "18.00");
await ok(hub.POST("/v1/sales/{id}/refunds", refund("at the hub", "3.00")));
await followHub((sale) => sale.id === id && sale.refunded === "5.00");
await followLane((sale) => sale.id === id && sale.refunded === "5.00");
