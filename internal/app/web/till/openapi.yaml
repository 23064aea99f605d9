openapi: 3.0.3
info:
  title: fancash-kiosk
  version: "1"
  description: >
    The till's API. Amounts are strings of US dollars. A body may be up to 64 KiB, and a field that is
    not listed here is refused. Replies may gain fields in later releases.
servers:
  - {url: /, description: The kiosk that serves this file.}
security:
  - tillToken: []
paths:
  /v1/sales:
    post:
      operationId: createSale
      summary: Make a sale
      description: >
        Answers once the sale has an outcome or the wait is over. The same key gives the same sale,
        also after a restart; with another body it is refused. Without a code the sale takes the
        lane's scan or the next one, and replaces any sale that is still waiting for a scan.
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/Wait"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [amount]
              additionalProperties: false
              properties:
                amount: {$ref: "#/components/schemas/TypedAmount"}
                order_id: {type: string, maxLength: 200}
                cashier: {type: string, maxLength: 200}
                allow_partial: {type: boolean, default: true}
                code: {type: string, maxLength: 8192, description: The text of the QR code.}
      responses:
        "200": {$ref: "#/components/responses/Sale"}
        "202":
          description: The sale is still waiting. Send the same request again, or cancel it.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Sale"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      operationId: listSales
      summary: List sales
      parameters:
        - $ref: "#/components/parameters/Date"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - $ref: "#/components/parameters/Outcome"
        - $ref: "#/components/parameters/Settlement"
        - $ref: "#/components/parameters/Cashier"
        - $ref: "#/components/parameters/OrderID"
        - $ref: "#/components/parameters/NeedsAttention"
        - {name: order, in: query, schema: {type: string, enum: [newest, oldest], default: newest}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
        - {name: cursor, in: query, description: The next of the previous page., schema: {type: string}}
      responses:
        "200":
          description: A page of sales.
          content:
            application/json:
              schema:
                type: object
                required: [sales, next]
                properties:
                  sales: {type: array, items: {$ref: "#/components/schemas/Sale"}}
                  next: {type: string, description: Empty on the last page.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sales/{id}:
    get:
      operationId: getSale
      summary: Get a sale, waiting for its outcome if asked to
      parameters:
        - $ref: "#/components/parameters/SaleID"
        - $ref: "#/components/parameters/Wait"
      responses:
        "200": {$ref: "#/components/responses/Sale"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sales/{id}/cancel:
    post:
      operationId: cancelSale
      summary: Withdraw a sale in whatever state it is
      description: May be repeated. After sale.cancel_window it is refused with too_late_to_cancel.
      parameters:
        - $ref: "#/components/parameters/SaleID"
        - $ref: "#/components/parameters/Wait"
      requestBody: {$ref: "#/components/requestBodies/By"}
      responses:
        "200": {$ref: "#/components/responses/Sale"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sales/{id}/refunds:
    post:
      operationId: refundSale
      summary: Refund part or all of a captured sale
      description: The new refund is the last of the sale's refunds. While Fanatics is out of reach it stays pending.
      parameters:
        - $ref: "#/components/parameters/SaleID"
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/Wait"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [amount]
              additionalProperties: false
              properties:
                amount: {$ref: "#/components/schemas/TypedAmount"}
                reason: {type: string, maxLength: 500}
                by: {type: string, maxLength: 200}
      responses:
        "200": {$ref: "#/components/responses/Sale"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sales/{id}/resolve:
    post:
      operationId: resolveSale
      summary: Close what needs attention, with who and why
      parameters:
        - $ref: "#/components/parameters/SaleID"
        - $ref: "#/components/parameters/Wait"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [by, note]
              additionalProperties: false
              properties:
                by: {type: string, maxLength: 200}
                note: {type: string, maxLength: 500}
                finding: {$ref: "#/components/schemas/Finding"}
                capture_id: {type: string, maxLength: 200, description: From Fanatics support. It makes refunds possible.}
      responses:
        "200": {$ref: "#/components/responses/Sale"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/scans:
    post:
      operationId: createScan
      summary: Put a customer on the lane and get their balance
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [code]
              additionalProperties: false
              properties:
                code: {type: string, maxLength: 8192}
      responses:
        "200":
          description: The customer. A code that cannot pay gets a 422 instead.
          content:
            application/json:
              schema:
                type: object
                required: [balance, offline, checking, expires_in_seconds]
                properties:
                  balance: {type: string, nullable: true, pattern: '^\d+\.\d\d$', description: "Live, or null while Fanatics is out of reach."}
                  hint: {$ref: "#/components/schemas/Amount"}
                  offline: {type: boolean}
                  checking: {type: boolean}
                  expires_in_seconds: {type: integer}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sync:
    post:
      operationId: sync
      summary: Check the link and try the queue now
      parameters:
        - $ref: "#/components/parameters/Wait"
      requestBody: {$ref: "#/components/requestBodies/By"}
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/status:
    get:
      operationId: getStatus
      summary: The link, the devices, the queue and the warnings
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/events:
    get:
      operationId: streamStatus
      summary: The status as server-sent events
      responses:
        "200":
          description: An event named status at once, on each change and every 2 s. Its data is a Status.
          content:
            text/event-stream:
              schema: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /v1/report:
    get:
      operationId: getReport
      summary: The totals of a period, today by default
      parameters:
        - $ref: "#/components/parameters/Date"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - $ref: "#/components/parameters/Cashier"
      responses:
        "200":
          description: The sales made in the period, as they stand now.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Report"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/export.csv:
    get:
      operationId: exportSales
      summary: Sales as CSV, oldest first
      parameters:
        - $ref: "#/components/parameters/Date"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - $ref: "#/components/parameters/Outcome"
        - $ref: "#/components/parameters/Settlement"
        - $ref: "#/components/parameters/Cashier"
        - $ref: "#/components/parameters/OrderID"
        - $ref: "#/components/parameters/NeedsAttention"
      responses:
        "200":
          description: UTF-8 with a byte-order mark.
          content:
            text/csv:
              schema: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /healthz:
    get:
      operationId: getHealth
      summary: Whether the daemon's loops make progress
      security: []
      responses:
        "200":
          description: They do. A lost link or camera is no failure here.
          content:
            application/json:
              schema:
                type: object
                required: [status]
                properties:
                  status: {type: string, enum: [ok]}
        default: {$ref: "#/components/responses/Problem"}
  /metrics:
    get:
      operationId: getMetrics
      summary: Prometheus metrics
      security: []
      responses:
        "200":
          description: The text format.
          content:
            text/plain:
              schema: {type: string}
components:
  securitySchemes:
    tillToken: {type: http, scheme: bearer}
  parameters:
    SaleID: {name: id, in: path, required: true, schema: {type: string}}
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      required: true
      description: New for each sale or refund, and the same when the request is sent again. A UUID suits.
      schema: {type: string, maxLength: 255}
    Wait:
      name: wait
      in: query
      description: >
        How long to wait, up to 5m. By default 30s for a new sale's outcome and for a sync, 5s for the
        money to follow a cancellation, refund or resolution, and 0s to get a sale.
      schema: {type: string, example: 30s}
    Date: {name: date, in: query, description: "One day in the shop's time zone: 2026-03-31, today or yesterday.", schema: {type: string}}
    From: {name: from, in: query, description: The first day., schema: {type: string}}
    To: {name: to, in: query, description: The last day., schema: {type: string}}
    Outcome: {name: outcome, in: query, schema: {$ref: "#/components/schemas/Outcome"}}
    Settlement: {name: settlement, in: query, schema: {$ref: "#/components/schemas/Settlement"}}
    Cashier: {name: cashier, in: query, description: An exact match., schema: {type: string}}
    OrderID: {name: order_id, in: query, description: An exact match., schema: {type: string}}
    NeedsAttention: {name: needs_attention, in: query, description: true for only those that do., schema: {type: boolean}}
  requestBodies:
    By:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              by: {type: string, maxLength: 200, description: Who asks.}
  responses:
    Sale:
      description: The sale, which may be a declined one.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Sale"}
    Status:
      description: The state of the kiosk.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Status"}
    Problem:
      description: An RFC 9457 problem document.
      content:
        application/problem+json:
          schema:
            type: object
            required: [type, title, status, code, detail]
            properties:
              type: {type: string}
              title: {type: string}
              status: {type: integer}
              code: {type: string, description: Stable.}
              detail: {type: string, description: The cause and the remedy.}
  schemas:
    Amount: {type: string, pattern: '^\d+\.\d\d$', example: "12.50"}
    TypedAmount: {type: string, example: "12.50", description: "Whole cents from 0.01 to 100,000.00. 12, 12.5 and $1,250.00 are understood."}
    Outcome:
      type: string
      description: What the cashier was told.
      enum: [waiting, approved, accepted_offline, declined, cancelled]
    Settlement:
      type: string
      description: Where the money is.
      enum: [none, pending, captured, voided, refunded, uncollected, review]
    Finding:
      type: string
      description: Fanatics support's answer to a doubt.
      enum: [captured, not_captured, refunded, not_refunded]
    Reason:
      type: object
      required: [code, message]
      properties:
        code: {type: string, description: Stable.}
        message: {type: string, description: Words that a cashier can say aloud.}
    Sale:
      type: object
      required: [id, outcome, settlement, requested, approved, remaining, captured, refunded, refundable, pending,
        unproven, uncollected, site, lane, created_at, needs_attention, history]
      properties:
        id: {type: string, example: S1042-7KQ3M2XD}
        outcome: {$ref: "#/components/schemas/Outcome"}
        settlement: {$ref: "#/components/schemas/Settlement"}
        reason: {$ref: "#/components/schemas/Reason"}
        requested: {$ref: "#/components/schemas/Amount"}
        approved: {$ref: "#/components/schemas/Amount"}
        remaining: {$ref: "#/components/schemas/Amount"}
        captured: {$ref: "#/components/schemas/Amount"}
        refunded: {$ref: "#/components/schemas/Amount"}
        refundable: {$ref: "#/components/schemas/Amount"}
        pending: {$ref: "#/components/schemas/Amount"}
        unproven: {$ref: "#/components/schemas/Amount"}
        uncollected: {$ref: "#/components/schemas/Amount"}
        order_id: {type: string}
        cashier: {type: string}
        site: {type: string}
        lane: {type: string}
        fan_id: {type: string, description: The customer's id at Fanatics.}
        created_at: {type: string, format: date-time}
        decided_at: {type: string, format: date-time}
        needs_attention: {type: boolean}
        attention:
          type: array
          items:
            type: object
            required: [kind, amount, advice]
            properties:
              kind:
                type: string
                enum: [restored, capture_unknown, stranded_hold, uncollected, refund_unknown, refund_refused, capture_id_missing, blocked]
              amount: {$ref: "#/components/schemas/Amount"}
              reference: {type: string}
              advice: {type: string}
        findings: {type: array, items: {$ref: "#/components/schemas/Finding"}, description: Those that resolve would take now.}
        trace_ids: {type: array, items: {type: string}}
        holds:
          type: array
          items:
            type: object
            required: [amount]
            properties:
              amount: {$ref: "#/components/schemas/Amount"}
              reference: {type: string}
              auth_id: {type: string}
              capture_id: {type: string}
        refunds:
          type: array
          items:
            type: object
            required: [amount, state, created_at]
            properties:
              amount: {$ref: "#/components/schemas/Amount"}
              state: {type: string, enum: [pending, paid, refused, unknown]}
              reason: {type: string}
              by: {type: string}
              reference: {type: string}
              created_at: {type: string, format: date-time}
        history:
          type: array
          items:
            type: object
            required: [at, text]
            properties:
              at: {type: string, format: date-time}
              text: {type: string, description: For people; its wording may change.}
              by: {type: string}
              trace_id: {type: string}
    Device:
      type: object
      required: [state]
      properties:
        state: {type: string, enum: ["off", starting, working, lost]}
        device: {type: string}
        detail: {type: string}
        mode: {type: string, description: "The format, size and rate of a working camera's frames."}
        caveat: {type: string, description: What a working camera did not do of scanner.mode and scanner.controls.}
        advice:
          type: string
          enum: [closer, farther, hold_still]
          description: What to tell the customer, while the camera sees a code that it cannot read.
    Status:
      type: object
      required: [running, version, time, site, link, camera, serial, queue, offline, needs_attention, warnings]
      properties:
        running: {type: boolean}
        version: {type: string}
        time: {type: string, format: date-time}
        site:
          type: object
          required: [id, lane, time_zone]
          properties:
            id: {type: string}
            lane: {type: string}
            name: {type: string}
            time_zone: {type: string}
        link:
          type: object
          required: [state, down_seconds]
          properties:
            state: {type: string, enum: [unknown, up, down]}
            cause: {type: string}
            down_seconds: {type: integer}
        camera: {$ref: "#/components/schemas/Device"}
        serial: {$ref: "#/components/schemas/Device"}
        queue:
          type: object
          required: [unsettled, queued, queued_amount]
          properties:
            unsettled: {type: integer, description: Sales with calls still to make.}
            queued: {type: integer, description: Those of them that were accepted offline.}
            queued_amount: {$ref: "#/components/schemas/Amount"}
        offline:
          type: object
          required: [accepting, room, seconds_left, max_sale, max_customer, max_total]
          properties:
            accepting: {type: boolean}
            reason: {$ref: "#/components/schemas/Reason"}
            room: {$ref: "#/components/schemas/Amount"}
            seconds_left: {type: integer}
            max_sale: {$ref: "#/components/schemas/Amount"}
            max_customer: {$ref: "#/components/schemas/Amount"}
            max_total: {$ref: "#/components/schemas/Amount"}
        needs_attention: {type: integer}
        warnings:
          type: array
          items:
            type: object
            required: [code, severity, message]
            properties:
              code: {type: string}
              severity: {type: string, enum: [critical, warning, notice]}
              message: {type: string}
    Report:
      type: object
      required: [time_zone, sales, outcomes, needs_attention, captured, refunded, net, pending, unproven, uncollected, refunds_paid, hours]
      properties:
        from: {type: string, format: date}
        to: {type: string, format: date}
        time_zone: {type: string}
        sales: {type: integer}
        outcomes: {type: object, additionalProperties: {type: integer}}
        needs_attention: {type: integer}
        captured: {$ref: "#/components/schemas/Amount"}
        refunded: {$ref: "#/components/schemas/Amount"}
        net: {$ref: "#/components/schemas/Amount"}
        pending: {$ref: "#/components/schemas/Amount"}
        unproven: {$ref: "#/components/schemas/Amount"}
        uncollected: {$ref: "#/components/schemas/Amount"}
        refunds_paid: {$ref: "#/components/schemas/Amount"}
        hours:
          type: array
          minItems: 24
          maxItems: 24
          items:
            type: object
            required: [hour, sales, captured, pending]
            properties:
              hour: {type: integer}
              sales: {type: integer}
              captured: {$ref: "#/components/schemas/Amount"}
              pending: {$ref: "#/components/schemas/Amount"}
