openapi: 3.0.3
info:
  title: fancash-kiosk
  version: "1"
  description: >
    The till's API. Amounts are strings of US dollars. A body may be up to 64 KiB, and a field that is
    not listed here is refused. Replies may gain fields in later releases.
servers:
  - url: "{scheme}://{address}"
    variables:
      scheme: {enum: [http, https], default: http}
      address: {default: "127.0.0.1:8470", description: The kiosk's listen setting.}
security:
  - tillToken: []
tags:
  - {name: demo, description: "The test mode of fancash-kiosk demo. A real lane answers these routes with 404."}
paths:
  /v1/sales:
    post:
      operationId: createSale
      summary: Make a sale
      description: >
        Answers once the sale has an outcome or the wait is over. The same key gives the same sale,
        also after a restart; with another body it is refused. Without a code the sale takes the
        lane's scan or the next one, and replaces this till's own sale that is still waiting for a scan.
        While another till's sale waits for a scan, it is refused with lane_busy, and the key stays unused.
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
                code: {type: string, nullable: true, maxLength: 8192, description: "The text of the QR code. An empty text is a failed read: unless scan_id names a payer, the sale waits for a fresh scan."}
                scan_id: {type: string, nullable: true, maxLength: 200, description: "Only this scan may pay. The sale is declined with scan_gone unless it is on the lane. An empty one is a failed read, as for code."}
                fresh_scan: {type: boolean, default: false, description: Only a phone shown after this request may pay.}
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
        - $ref: "#/components/parameters/Search"
        - $ref: "#/components/parameters/LaneName"
        - $ref: "#/components/parameters/StandName"
        - $ref: "#/components/parameters/CustomerID"
        - name: key
          in: query
          description: Only the sale that this till's Idempotency-Key made, if any. It takes no other filter.
          schema: {type: string, minLength: 1, maxLength: 255}
        - {name: order, in: query, schema: {type: string, enum: [newest, oldest], default: newest}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
        - $ref: "#/components/parameters/Cursor"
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
                  left_out: {$ref: "#/components/schemas/LeftOut"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sales/cancel:
    post:
      operationId: cancelSaleByKey
      summary: Withdraw the sale that a key has made, or will make
      description: >
        Send the sale's own Idempotency-Key. May be repeated. If the key has made no sale, the reply is a
        cancelled sale with an empty id, and a sale that arrives later under that key is answered cancelled.
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/Wait"
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                by: {type: string, maxLength: 200}
      responses:
        "200": {$ref: "#/components/responses/Sale"}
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
  /v1/sales/{id}/receipt:
    get:
      operationId: getReceipt
      summary: Lines for the till's own receipt of a sale, and of each of its refunds
      parameters:
        - $ref: "#/components/parameters/SaleID"
      responses:
        "200":
          description: The receipts of the sale as it is now, whatever its outcome.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Receipts"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sales/{id}/print:
    post:
      operationId: printSale
      summary: Print a sale's receipt, or a refund's, on the lane's printer
      description: Each request prints one copy. It fails with no_printer or printer_failed, and nothing is then kept to be printed later.
      parameters:
        - $ref: "#/components/parameters/SaleID"
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                refund: {type: integer, minimum: 0, description: "A position in the sale's refunds, counted from 0. Without it, the sale's own receipt is printed."}
      responses:
        "204": {description: The printer has taken the receipt.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sales/{id}/cancel:
    post:
      operationId: cancelSale
      summary: Withdraw a sale in whatever state it is
      description: May be repeated. After sale.cancel_window it is refused with too_late_to_cancel. A named till can cancel only its own sales.
      parameters:
        - $ref: "#/components/parameters/SaleID"
        - $ref: "#/components/parameters/Wait"
      requestBody: {$ref: "#/components/requestBodies/Change"}
      responses:
        "200": {$ref: "#/components/responses/Sale"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sales/{id}/refunds:
    post:
      operationId: refundSale
      summary: Refund part or all of a sale
      description: Find the refund among the sale's refunds by its key. While Fanatics is out of reach it stays pending. If nothing has been captured yet, it is deducted from what will be.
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
                revision: {$ref: "#/components/schemas/Revision"}
      responses:
        "200": {$ref: "#/components/responses/Sale"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sales/{id}/retry:
    post:
      operationId: retrySale
      summary: Try again to collect a sale that is uncollected or in review, or send its doubtful refunds again
      description: >
        Collecting cannot charge twice. After seven days, or once the sale is resolved, it is refused with cannot_retry.
        If the sale has retry_resends_refunds, each refund in doubt is sent again instead, which pays the customer
        twice if the first was paid. Send revision, so that a repeat of this request sends nothing more.
      parameters:
        - $ref: "#/components/parameters/SaleID"
        - $ref: "#/components/parameters/Wait"
      requestBody: {$ref: "#/components/requestBodies/Change"}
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
                revision: {$ref: "#/components/schemas/Revision"}
      responses:
        "200": {$ref: "#/components/responses/Sale"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/changes:
    get:
      operationId: listChanges
      summary: Follow the sales as they change
      description: >
        Gives each sale that has changed since the cursor, in its present state, in the order of the changes.
        With wait, which is 0s by default, it answers as soon as there is a change. After a restore or a repair it may
        repeat sales, but skips none. A cursor from another lane or hub is refused with foreign_cursor.
      parameters:
        - {name: after, in: query, description: The cursor of the last reply. Without it the feed starts at the beginning., schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
        - $ref: "#/components/parameters/Wait"
      responses:
        "200":
          description: A page of sales. It is empty only if there are no more changes.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Changes"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/customers/identify:
    post:
      operationId: identifyCustomer
      summary: Turn a FanCash code into what finds its customer's sales
      description: It changes nothing, and makes no call to Fanatics. An expired code will do.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                code: {type: string, maxLength: 8192, description: "The code's text. Without it, a lane takes the customer whose code it has just read."}
      responses:
        "200":
          description: The value for the parameter customer. It is no secret.
          content:
            application/json:
              schema:
                type: object
                required: [customer]
                properties:
                  customer: {type: string}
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
              schema: {$ref: "#/components/schemas/Customer"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/scans/current:
    get:
      operationId: getCurrentScan
      summary: The customer on the lane
      responses:
        "200":
          description: The customer. If nobody is on the lane, the answer is a 404 with nobody_on_lane.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Customer"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: clearLane
      summary: Take the scanned customer off the lane
      responses:
        "204": {description: Nobody is on the lane.}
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
        - $ref: "#/components/parameters/Outcome"
        - $ref: "#/components/parameters/Settlement"
        - $ref: "#/components/parameters/Cashier"
        - $ref: "#/components/parameters/OrderID"
        - $ref: "#/components/parameters/NeedsAttention"
        - $ref: "#/components/parameters/Search"
        - $ref: "#/components/parameters/LaneName"
        - $ref: "#/components/parameters/StandName"
        - $ref: "#/components/parameters/CustomerID"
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
        - $ref: "#/components/parameters/Search"
        - $ref: "#/components/parameters/LaneName"
        - $ref: "#/components/parameters/StandName"
        - $ref: "#/components/parameters/CustomerID"
      responses:
        "200":
          description: UTF-8 with a byte-order mark.
          content:
            text/csv:
              schema: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /v1/movements:
    get:
      operationId: listMovements
      summary: Each capture and refund, dated when the money moved, oldest first
      parameters:
        - $ref: "#/components/parameters/Date"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - $ref: "#/components/parameters/Outcome"
        - $ref: "#/components/parameters/Settlement"
        - $ref: "#/components/parameters/Cashier"
        - $ref: "#/components/parameters/OrderID"
        - $ref: "#/components/parameters/NeedsAttention"
        - $ref: "#/components/parameters/Search"
        - $ref: "#/components/parameters/LaneName"
        - $ref: "#/components/parameters/StandName"
        - $ref: "#/components/parameters/CustomerID"
        - $ref: "#/components/parameters/CloseID"
        - {name: limit, in: query, description: Without it the reply holds them all., schema: {type: integer, minimum: 1, maximum: 1000}}
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: The movements, with the totals of those listed.
          content:
            application/json:
              schema:
                type: object
                required: [movements, totals, next]
                properties:
                  movements: {type: array, items: {$ref: "#/components/schemas/Movement"}}
                  totals: {$ref: "#/components/schemas/Totals"}
                  next: {type: string, description: Empty on the last page.}
                  left_out: {$ref: "#/components/schemas/LeftOut"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/movements.csv:
    get:
      operationId: exportMovements
      summary: Movements as CSV, oldest first
      parameters:
        - $ref: "#/components/parameters/Date"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - $ref: "#/components/parameters/Outcome"
        - $ref: "#/components/parameters/Settlement"
        - $ref: "#/components/parameters/Cashier"
        - $ref: "#/components/parameters/OrderID"
        - $ref: "#/components/parameters/NeedsAttention"
        - $ref: "#/components/parameters/Search"
        - $ref: "#/components/parameters/LaneName"
        - $ref: "#/components/parameters/StandName"
        - $ref: "#/components/parameters/CustomerID"
        - $ref: "#/components/parameters/CloseID"
      responses:
        "200":
          description: UTF-8 with a byte-order mark. The columns are a Movement's fields.
          content:
            text/csv:
              schema: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /v1/closes:
    post:
      operationId: createClose
      summary: Freeze all that has moved since the last close
      description: It blocks no sale.
      parameters:
        - name: Idempotency-Key
          in: header
          description: The key of one of the latest 100 closes gives that close again.
          schema: {type: string, maxLength: 255}
      requestBody: {$ref: "#/components/requestBodies/Change"}
      responses:
        "200": {$ref: "#/components/responses/Close"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      operationId: listCloses
      summary: List closes, newest first
      parameters:
        - $ref: "#/components/parameters/StatementOf"
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of closes.
          content:
            application/json:
              schema:
                type: object
                required: [closes, next]
                properties:
                  closes: {type: array, items: {$ref: "#/components/schemas/Close"}}
                  next: {type: string, description: Empty on the last page.}
                  left_out: {$ref: "#/components/schemas/LeftOut"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/closes/next:
    get:
      operationId: previewClose
      summary: What a close would freeze now
      parameters:
        - $ref: "#/components/parameters/StatementOf"
      responses:
        "200": {$ref: "#/components/responses/Close"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/closes/{id}:
    get:
      operationId: getClose
      summary: Get a close
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - $ref: "#/components/parameters/StatementOf"
      responses:
        "200": {$ref: "#/components/responses/Close"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/closes/{id}/receipt:
    get:
      operationId: getCloseReceipt
      summary: Lines for the printout of a close
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
        - $ref: "#/components/parameters/StatementOf"
      responses:
        "200":
          description: The lines, in English.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Receipts"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/closes/{id}/print:
    post:
      operationId: printClose
      summary: Print a close on the lane's printer
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
      responses:
        "204": {description: The printer has taken the receipt.}
        default: {$ref: "#/components/responses/Problem"}
  /healthz:
    get:
      operationId: getHealth
      summary: Whether the daemon's loops make progress
      security: []
      responses:
        "200":
          description: >-
            They do. A lost link or camera is no failure here. A hub answers 503 also while it cannot write to its database,
            while Fanatics refuses its credentials, and while it waits for its lanes after a restore.
          content:
            application/json:
              schema:
                type: object
                required: [status]
                properties:
                  status: {type: string, enum: [ok]}
                  warnings: {type: array, items: {type: string}, description: "Only at a hub: link_down while its refunds wait for Fanatics."}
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
  /demo/customers:
    post:
      operationId: demoAddCustomer
      tags: [demo]
      summary: "Demo only: make a customer"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                balance: {type: string, default: "100.00", description: "Whole cents from 0.00 to 100000.00."}
                hint: {type: string, description: "The balance that the code shows, which an offline sale believes. By default the true one."}
                unverified: {type: boolean, default: false, description: The e-mail address is not verified.}
                expired: {type: boolean, default: false, description: The code has expired.}
      responses:
        "200":
          description: The text of the customer's QR code, which is valid for six hours.
          content:
            application/json:
              schema:
                type: object
                required: [code]
                properties:
                  code: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /demo/phone:
    post:
      operationId: demoShowPhone
      tags: [demo]
      summary: "Demo only: show a phone to the camera for two seconds"
      description: Send either code or kind. The same phone twice in a row is first kept away for the repeat window.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                code: {type: string, maxLength: 1000}
                kind: {type: string, enum: [funded, short, unverified, expired, again], description: "A new customer with 100.00 or 4.25, one who is refused, or the last phone."}
      responses:
        "204": {description: The phone is in view or about to be.}
        default: {$ref: "#/components/responses/Problem"}
  /demo/network:
    post:
      operationId: demoSetNetwork
      tags: [demo]
      summary: "Demo only: pull or restore the way to Fanatics"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [up]
              additionalProperties: false
              properties:
                up: {type: boolean}
      responses:
        "204": {description: The lane has noticed.}
        default: {$ref: "#/components/responses/Problem"}
  /demo/fault:
    post:
      operationId: demoSetFault
      tags: [demo]
      summary: "Demo only: make sales and refunds meet a fault, until another is set"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [fault]
              additionalProperties: false
              properties:
                fault:
                  type: string
                  enum: [none, lose_request, lose_reply, internal, journal_damaged, journal_failed, lane_busy, refund_refused, refund_unknown]
                  description: >
                    lose_request drops the connection before the lane acts, and lose_reply afterwards. internal and journal_damaged
                    give that problem after the lane has acted. journal_failed and lane_busy refuse a new sale. The last two give
                    refunds that state.
      responses:
        "204": {description: The fault is set.}
        default: {$ref: "#/components/responses/Problem"}
  /demo/ledger:
    get:
      operationId: demoGetLedger
      tags: [demo]
      summary: "Demo only: the totals of the pretend Fanatics' ledger"
      responses:
        "200":
          description: They include the sale that the demo makes as it starts.
          content:
            application/json:
              schema:
                type: object
                required: [captures, captured, refunded, held]
                properties:
                  captures: {type: integer}
                  captured: {$ref: "#/components/schemas/Amount"}
                  refunded: {$ref: "#/components/schemas/Amount"}
                  held: {$ref: "#/components/schemas/Amount"}
        default: {$ref: "#/components/responses/Problem"}
components:
  securitySchemes:
    tillToken: {type: http, scheme: bearer, description: "A token from the command till add, or the one in api.token_file."}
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
    Date: {name: date, in: query, description: "One business day: 2026-03-31, today or yesterday; or all.", schema: {type: string}}
    From: {name: from, in: query, description: "The first business day, or a time: 2026-03-31T18:30, with or without an offset, or 18:30.", schema: {type: string}}
    To: {name: to, in: query, description: "The last business day, or a time, which is left out.", schema: {type: string}}
    Outcome: {name: outcome, in: query, schema: {$ref: "#/components/schemas/Outcome"}}
    Settlement: {name: settlement, in: query, schema: {$ref: "#/components/schemas/Settlement"}}
    Cashier: {name: cashier, in: query, description: "Who made the sale, in any letter case.", schema: {type: string, maxLength: 200}}
    OrderID: {name: order_id, in: query, description: An exact match., schema: {type: string}}
    NeedsAttention: {name: needs_attention, in: query, description: true for only those that do., schema: {type: boolean}}
    Search:
      name: q
      in: query
      description: A sale's id or its random part, the start of an order id, a cashier or an amount, in any letter case. A text of 16 characters or more that finds nothing is tried as customer.
      schema: {type: string, maxLength: 200}
    LaneName:
      name: lane
      in: query
      description: >
        A lane's present site.lane, whatever its case, spacing or leading zeros. It may be repeated, up to 500 times.
        An unknown name is refused with lane_not_found.
      schema: {type: string, maxLength: 200}
    StandName:
      name: stand
      in: query
      description: Only at a hub. A stand, which selects as lane does. An unknown name is refused with stand_not_found.
      schema: {type: string, maxLength: 200}
    StatementOf:
      name: stand
      in: query
      description: Only at a hub. Gives this stand's statement of a close, with nothing of the other stands.
      schema: {type: string, maxLength: 200}
    CustomerID:
      name: customer
      in: query
      description: A customer's fan_id, or what /v1/customers/identify gave for their code.
      schema: {type: string, maxLength: 200}
    CloseID: {name: close, in: query, description: A close's id., schema: {type: string, maxLength: 200}}
    Cursor: {name: cursor, in: query, description: The next of the previous page., schema: {type: string}}
  requestBodies:
    By:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              by: {type: string, maxLength: 200, description: Who asks.}
    Change:
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            properties:
              by: {type: string, maxLength: 200, description: Who asks.}
              revision: {$ref: "#/components/schemas/Revision"}
  responses:
    Sale:
      description: The sale, which may be a declined one.
      headers:
        Idempotent-Replayed:
          description: true if this request had been carried out before, and so changed nothing. Otherwise absent.
          schema: {type: boolean}
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Sale"}
    Close:
      description: The close.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Close"}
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
              code: {$ref: "#/components/schemas/ReasonCode"}
              detail: {type: string, description: The cause and the remedy.}
              figures: {$ref: "#/components/schemas/Figures"}
              sale_id: {type: string, description: "With idempotency_key_reused, the sale that the key made or refunded."}
  schemas:
    Amount: {type: string, pattern: '^\d+\.\d\d$', example: "12.50"}
    SignedAmount: {type: string, pattern: '^-?\d+\.\d\d$', example: "-12.50"}
    LeftOut: {type: integer, description: How many damaged records this lacks. Absent if none.}
    TypedAmount: {type: string, example: "12.50", description: "Whole cents from 0.01 to 100,000.00. 12, 12.5 and $1,250.00 are understood."}
    Revision:
      type: string
      description: >
        An opaque text from a sale or from the preview of a close. A change that sends it back is made only if nothing
        that bears on the decision has changed since. Otherwise it is refused with sale_changed or closed_meanwhile.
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
      description: Fanatics support's answer to a doubt; or uncollectable, which gives up on a blocked sale.
      enum: [captured, not_captured, refunded, not_refunded, uncollectable]
    Reason:
      type: object
      required: [code, message]
      properties:
        code: {$ref: "#/components/schemas/ReasonCode"}
        message: {type: string, description: Words that a cashier can say aloud.}
        figures: {$ref: "#/components/schemas/Figures"}
    Figures:
      type: object
      description: The numbers in a message, for programs. One that is zero is left out.
      properties:
        balance: {$ref: "#/components/schemas/Amount"}
        due: {$ref: "#/components/schemas/Amount"}
        held: {$ref: "#/components/schemas/Amount"}
        limit: {$ref: "#/components/schemas/Amount"}
        window_seconds: {type: integer}
    Sale:
      type: object
      required: [id, revision, outcome, settlement, requested, approved, remaining, captured, refunded, refundable, pending,
        unproven, uncollected, refunds_owed, deducted, deductible, retryable, site, lane, created_at, needs_attention, history]
      properties:
        id: {type: string, example: S1042-7KQ3M2XD}
        revision: {$ref: "#/components/schemas/Revision"}
        outcome: {$ref: "#/components/schemas/Outcome"}
        settlement: {$ref: "#/components/schemas/Settlement"}
        reason: {$ref: "#/components/schemas/Reason"}
        requested: {$ref: "#/components/schemas/Amount"}
        approved: {$ref: "#/components/schemas/Amount"}
        remaining: {$ref: "#/components/schemas/Amount"}
        captured: {$ref: "#/components/schemas/Amount"}
        refunded: {$ref: "#/components/schemas/Amount"}
        refundable: {type: string, pattern: '^\d+\.\d\d$', description: "The most that a refund may ask for now, also before the capture. It includes deductible."}
        pending: {$ref: "#/components/schemas/Amount"}
        unproven: {$ref: "#/components/schemas/Amount"}
        uncollected: {$ref: "#/components/schemas/Amount"}
        refunds_owed: {$ref: "#/components/schemas/Amount"}
        deducted: {$ref: "#/components/schemas/Amount"}
        deductible: {$ref: "#/components/schemas/Amount"}
        retryable: {type: boolean, description: "A retry would be taken, unless seven days have passed."}
        retry_resends_refunds: {type: boolean, description: "A retry would send the refunds in doubt again, which pays twice if they were paid."}
        support_text: {type: string, description: "Plain text for Fanatics support, while the sale needs attention. Its wording may change."}
        balance_after: {$ref: "#/components/schemas/Amount"}
        order_id: {type: string}
        cashier: {type: string}
        stand: {type: string, description: Only at a hub. The stand that the sale was made in.}
        till: {type: string, description: The named till that made the sale. Absent for any other sale.}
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
            required: [kind, amount, advice, evidence]
            properties:
              kind:
                type: string
                enum: [restored, capture_unknown, stranded_hold, uncollected, refund_unknown, refund_refused, refunds_crossed, refund_clash, capture_id_missing, blocked]
              amount: {$ref: "#/components/schemas/Amount"}
              reference: {type: string}
              advice: {type: string, description: What happened and what to do.}
              evidence: {type: array, items: {type: string}, description: Sentences for people.}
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
              key: {type: string, description: The Idempotency-Key of the request. A cancellation's refund has none.}
              till: {type: string, description: "The named till that sent the key, since each till has its own keys."}
              state: {type: string, enum: [pending, paid, refused, unknown, deducted]}
              reason: {type: string}
              by: {type: string}
              reference: {type: string}
              created_at: {type: string, format: date-time}
              lane: {type: string, description: The joined lane that took the return.}
              unverified: {type: boolean, description: "The hub is away, so nobody has checked the refund against its sale. It is a request, and no promise."}
              balance_before: {$ref: "#/components/schemas/Amount"}
              balance_after: {$ref: "#/components/schemas/Amount"}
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
              trace_time: {type: string, description: The timestamp that Fanatics gave with it.}
              hub: {type: boolean, description: It happened at the venue's hub.}
              kind: {$ref: "#/components/schemas/StepKind"}
              op: {type: string, enum: [auth, capture, void, refund]}
              amount: {$ref: "#/components/schemas/Amount"}
              reason: {$ref: "#/components/schemas/ReasonCode"}
              finding: {type: string}
              lane: {type: string, description: The joined lane that took a return.}
    Customer:
      type: object
      required: [scan_id, balance, offline, checking, expires_in_seconds]
      properties:
        scan_id: {type: string}
        paid:
          type: object
          description: What this customer has just paid. They are then not on the lane.
          required: [sale_id, amount]
          properties:
            sale_id: {type: string}
            amount: {$ref: "#/components/schemas/Amount"}
        balance: {type: string, nullable: true, pattern: '^\d+\.\d\d$', description: "Live, or null while Fanatics is out of reach."}
        hint: {$ref: "#/components/schemas/Amount"}
        offline: {type: boolean}
        checking: {type: boolean}
        expires_in_seconds: {type: integer}
    Changes:
      type: object
      required: [sales, cursor]
      properties:
        sales: {type: array, items: {$ref: "#/components/schemas/Sale"}}
        cursor: {type: string, description: "Store it once the sales are booked, and send it as after. It is never empty."}
        left_out: {$ref: "#/components/schemas/LeftOut"}
    Receipts:
      type: object
      required: [lines]
      properties:
        lines: {type: array, items: {$ref: "#/components/schemas/ReceiptLine"}}
        refunds:
          type: array
          description: A receipt for each of the sale's refunds, in the same order.
          items:
            type: object
            required: [lines]
            properties:
              key: {type: string}
              lines: {type: array, items: {$ref: "#/components/schemas/ReceiptLine"}}
    ReceiptLine:
      type: object
      required: [kind, text]
      properties:
        kind:
          type: string
          description: How to print the line.
          enum: [heading, text, rule, field, total, outcome, qr_code]
        label: {type: string, description: Only a field and a total have one.}
        text: {type: string, description: "Plain text without control characters, and never markup. Empty for a rule."}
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
        scan_id: {type: string, description: "The scan that is on the lane, if any."}
        time: {type: string, format: date-time}
        site:
          type: object
          required: [id, lane, time_zone]
          properties:
            languages: {type: array, items: {type: string}, description: "The codes in site.languages, in their order."}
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
        keyboard: {$ref: "#/components/schemas/Device"}
        printer: {$ref: "#/components/schemas/Device"}
        queue:
          type: object
          required: [unsettled, queued, queued_amount]
          properties:
            unsettled: {type: integer, description: "Sales with calls still to make, apart from those in review."}
            queued: {type: integer, description: Those of them that were accepted offline.}
            queued_amount: {$ref: "#/components/schemas/Amount"}
        offline:
          type: object
          required: [accepting, room, seconds_left, max_sale, max_customer, max_total]
          properties:
            accepting: {type: boolean}
            reason: {$ref: "#/components/schemas/Reason"}
            lost: {$ref: "#/components/schemas/Amount"}
            room: {$ref: "#/components/schemas/Amount"}
            seconds_left: {type: integer}
            max_sale: {$ref: "#/components/schemas/Amount"}
            max_customer: {$ref: "#/components/schemas/Amount"}
            max_total: {$ref: "#/components/schemas/Amount"}
        hub:
          type: object
          description: Present once the lane has joined a hub. The caps under offline are then the hub's.
          required: [state, behind, max_venue, max_alone, alone_room, refunds_waiting]
          properties:
            state: {type: string, enum: [unknown, up, away, refused]}
            cause: {type: string}
            address: {type: string}
            version: {type: string}
            last_contact: {type: string, format: date-time}
            behind: {type: boolean, description: The lane has a backlog to send.}
            max_venue: {$ref: "#/components/schemas/Amount"}
            max_alone: {$ref: "#/components/schemas/Amount"}
            alone_room: {$ref: "#/components/schemas/Amount"}
            refunds_waiting: {type: integer, description: "Taken here for other lanes' sales, and not yet by the hub."}
            settings:
              type: object
              required: [state, from_hub]
              properties:
                state: {type: string, enum: [current, behind, failed, own], description: "`failed` keeps the last good settings, and `own` follows none."}
                cause: {type: string}
                from_hub: {type: array, items: {type: string}, description: "Sections and keys, like `site` and `sale.cancel_window`, and `client_secret` and `managers`."}
        needs_attention: {type: integer}
        warnings:
          type: array
          items:
            type: object
            required: [code, severity, message]
            properties:
              code: {$ref: "#/components/schemas/WarningCode"}
              severity: {type: string, enum: [critical, warning, notice]}
              message: {type: string}
    Movement:
      type: object
      required: [number, time, business_day, kind, amount, sale_id, order_id, by, cashier, site, lane, fanatics_id, reference]
      properties:
        number: {type: integer, description: The order in which the journal wrote them.}
        time: {type: string, format: date-time, description: With the shop's UTC offset.}
        business_day: {type: string, format: date}
        kind: {type: string, enum: [capture, refund]}
        amount: {$ref: "#/components/schemas/SignedAmount"}
        sale_id: {type: string}
        order_id: {type: string}
        by: {type: string, description: "The cashier, or who asked for the refund."}
        cashier: {type: string, description: Who made the sale.}
        site: {type: string}
        lane: {type: string}
        fanatics_id: {type: string, description: "Empty if it was lost with the reply, as for a refund that the balance proved."}
        reference: {type: string, description: The external_reference_id that Fanatics knows.}
        stand: {type: string, description: Only at a hub. The stand that the sale was made in.}
        return_lane: {type: string, description: "The joined lane that took the return. The refund counts against `lane`, which made the sale."}
    Totals:
      type: object
      description: Movements added up.
      required: [captures, captured, refunds, refunded, net]
      properties:
        captures: {type: integer}
        captured: {$ref: "#/components/schemas/Amount"}
        refunds: {type: integer}
        refunded: {$ref: "#/components/schemas/Amount"}
        net: {$ref: "#/components/schemas/SignedAmount"}
    Open:
      type: object
      description: Sales of any day whose money had not come to rest.
      required: [sales, amount]
      properties:
        sales: {type: integer}
        amount: {$ref: "#/components/schemas/Amount"}
    Cashiers:
      type: array
      items:
        type: object
        required: [cashier, captures, captured, refunds, refunded, net]
        properties:
          cashier: {type: string}
          captures: {type: integer}
          captured: {$ref: "#/components/schemas/Amount"}
          refunds: {type: integer}
          refunded: {$ref: "#/components/schemas/Amount"}
          net: {$ref: "#/components/schemas/SignedAmount"}
    Close:
      type: object
      required: [site, time, business_day, captures, captured, refunds, refunded, net, cashiers, pending, review, lost, refunds_owed]
      properties:
        id: {type: string, example: C12-7KQ3M2XD, description: Absent from a preview.}
        revision: {$ref: "#/components/schemas/Revision"}
        site: {type: string}
        lane: {type: string}
        by: {type: string}
        time: {type: string, format: date-time}
        business_day: {type: string, format: date}
        since: {type: string, format: date-time, description: The time of the close before.}
        captures: {type: integer}
        captured: {$ref: "#/components/schemas/Amount"}
        refunds: {type: integer}
        refunded: {$ref: "#/components/schemas/Amount"}
        net: {$ref: "#/components/schemas/SignedAmount"}
        stand: {type: string, description: Only in a stand's statement.}
        cashiers: {$ref: "#/components/schemas/Cashiers"}
        by_stand:
          type: array
          description: Only at a hub, if any of the sales was made in a stand. The rows add up to the close.
          items:
            type: object
            required: [stand, captures, captured, refunds, refunded, net, cashiers]
            properties:
              stand: {type: string, description: Empty for the sales that were made in no stand.}
              captures: {type: integer}
              captured: {$ref: "#/components/schemas/Amount"}
              refunds: {type: integer}
              refunded: {$ref: "#/components/schemas/Amount"}
              net: {$ref: "#/components/schemas/SignedAmount"}
              cashiers: {$ref: "#/components/schemas/Cashiers"}
        pending: {$ref: "#/components/schemas/Open"}
        review: {$ref: "#/components/schemas/Open"}
        lost: {$ref: "#/components/schemas/Open"}
        refunds_owed: {$ref: "#/components/schemas/Open"}
        unheard:
          type: array
          description: Only at a hub. The lanes that may have had more to tell; what they send later is in the next close.
          items:
            type: object
            required: [lane, last_contact]
            properties:
              lane: {type: string}
              stand: {type: string}
              last_contact: {type: string, format: date-time}
        left_out: {$ref: "#/components/schemas/LeftOut"}
    Report:
      type: object
      required: [today, day_starts_at, time_zone, sales, outcomes, needs_attention, captured, refunded, net, pending, unproven, uncollected,
        refunds_paid, refunds_owed, deducted, hours]
      properties:
        from: {type: string, format: date}
        to: {type: string, format: date}
        starts_at: {type: string, format: date-time}
        ends_at: {type: string, format: date-time}
        day_starts_at: {type: string, example: "04:00"}
        today: {type: string, format: date, description: The business day now.}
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
        refunds_owed: {$ref: "#/components/schemas/Amount"}
        deducted: {$ref: "#/components/schemas/Amount"}
        moved: {$ref: "#/components/schemas/Totals"}
        left_out: {$ref: "#/components/schemas/LeftOut"}
        incomplete: {type: string, description: "Only at a hub, and only if the totals may lack sales. It says why, for a person."}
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
    # BEGIN generated by "make generate" from the declarations in Go. Do not edit.
    ReasonCode:
      title: ReasonCode
      type: string
      description: "Why a sale was declined or a request refused. Each code is stable. Later releases add more, so accept one that is not listed."
      x-extensible-enum:
        - not_fancash # That is not a FanCash code. Ask the customer to open FanCash on their phone.
        - incomplete_code # Only part of the FanCash code arrived. Scan it again.
        - keyboard_layout # The scanner garbled the code. Turn Caps Lock off, set the scanner to this computer's keyboard layout, and scan again.
        - two_codes # Two FanCash codes are in view. Show one phone at a time.
        - code_refused # Fanatics refused this code; it may have expired. Ask the customer to sign in again for a new one.
        - exchange_refused # Fanatics did not exchange this code, and did not blame it. The fault is likely the kiosk's, not the customer's. Ask for another way to pay. Tell the manager: run fancash-kiosk doctor.
        - code_expired # This code has expired, or is about to. Ask the customer to sign in again for a new one.
        - email_unverified # The customer's e-mail address is not verified. They can verify it with Fanatics, or pay another way.
        - account_refused # Fanatics refused this account. Ask for another way to pay.
        - empty_balance # The FanCash balance is empty. Ask for another way to pay.
        - insufficient_balance # The FanCash balance is ${balance}, less than the ${due} due. Ask for another way to pay.
        - hold_refused # Fanatics refused the payment. Ask for another way to pay.
        - own_hold # A hold that this shop could not release may be freezing up to ${held} of the customer's FanCash, so nothing was charged. The hold expires by itself. Ask for another way to pay. Tell the manager: Fanatics support can release it sooner.
        - credentials_refused # Fanatics refused this kiosk's credentials. Ask for another way to pay. Tell the manager: check the client id, client secret and redirect address.
        - scope_missing # Fanatics does not give this kiosk permission. Ask for another way to pay. Tell the manager: ask Fanatics for all five FanCash scopes.
        - bad_id_token # The ID token from Fanatics failed its checks. Ask for another way to pay. Tell the manager: run fancash-kiosk doctor.
        - no_verdict # Fanatics, or something on the way to it, gave no clear answer. It is not the customer's fault. Try again, or ask for another way to pay.
        - scan_gone # That customer is no longer on the lane. Ask them to show the phone again.
        - still_shown # The phone from before this sale is still at the scanner, and will not pay. Take it away. If it is this customer's, show it again after {window}.
        - likely_duplicate # This phone has just paid the same amount for the same order. Check that it is a second sale.
        - far_above_balance # ${due} is far above the FanCash balance of ${balance}. Check the amount.
        - no_scan # No FanCash code was shown in time. Start the sale again.
        - replaced # A newer sale took this one's place before a code was shown.
        - interrupted # The kiosk stopped before it had an answer, and the customer is not charged. Start the sale again.
        - journal_failed # The kiosk cannot write to its disk. Ask for another way to pay. Tell the manager: the disk may be full.
        - offline_disabled # Fanatics is out of reach, and offline sales are turned off. Ask for another way to pay.
        - offline_no_tokens # This lane has no client secret and no hub that serves it, so it could never collect a sale. Tell the manager. Ask for another way to pay.
        - never_reached # This kiosk has never reached Fanatics with its present settings. Ask for another way to pay. Tell the manager: check the network, the Fanatics addresses and the client secret.
        - offline_too_long # Fanatics has been out of reach for too long to take more sales offline. Ask for another way to pay.
        - offline_code_too_short # Fanatics has been out of reach for so long that this code would likely expire before it is back. Ask for another way to pay.
        - offline_no_balance # Fanatics is out of reach, and this code shows no balance. Ask for another way to pay.
        - offline_unverified # Fanatics is out of reach, and this code cannot be verified offline. Ask for another way to pay.
        - offline_sale_cap # Fanatics is out of reach, and offline a sale is limited to ${limit}. Ask for another way to pay.
        - offline_customer_cap # Fanatics is out of reach, and this customer can spend only ${limit} more offline. Ask for another way to pay.
        - offline_total_cap # Fanatics is out of reach, and this lane can take only ${limit} more offline. Ask for another way to pay.
        - offline_venue_cap # Fanatics is out of reach, and the venue can take only ${limit} more offline. Ask for another way to pay.
        - offline_alone_cap # Fanatics is out of reach, and so is the hub. Alone, this lane can take only ${limit} more. Ask for another way to pay.
        - bad_amount # The amount is not dollars and cents within the limit. Type it like 12.50.
        - bad_request # The request is wrong in itself. The message names the field and the remedy.
        - idempotency_key_reused # This Idempotency-Key was used for a different request. Look at that first, and send a new key only if this one is new.
        - sale_not_found # There is no sale with that id. Look it up in the log.
        - lane_busy # Another till's sale is waiting at this lane. Try again once that sale is paid or cancelled.
        - not_own_sale # This sale was rung up at another till. Change it there, or give a refund.
        - too_late_to_cancel # A sale can be cancelled for {window} only. Ask the manager for a refund.
        - not_captured # No money is proven captured for this sale, so none can be refunded. Try again once it is captured, or resolve it first.
        - capture_id_missing # This sale was captured, but its capture id was lost with the reply. Get the id from Fanatics support and enter it with resolve.
        - refund_too_large # Only ${limit} of this sale is left to refund.
        - nothing_to_resolve # Nothing about this sale needs attention.
        - cannot_retry # This sale cannot be retried: nothing is left to collect, part of it was captured, or its code is no longer kept.
        - sale_changed # This sale has changed since you looked at it, so nothing was done. Look at it again, and then decide.
        - not_adopted # This sale came with a journal from another machine or lane. Change it there, or run fancash-kiosk adopt if this is the only copy.
        - no_printer # This lane has no receipt printer. Set printer.address, or print the receipt's lines at the till.
        - printer_failed # The printer did not print. Check its paper, its cover and its cables, and print the receipt again.
        - stopping # The kiosk is stopping. Try again in a moment.
        - unauthorized # The token or the manager's session is missing or wrong. Send the token, or sign in again.
        - forbidden # The request comes from a place that may not make it: another site's page, another network, or under an unknown host name.
        - not_found # There is no such route. /openapi.yaml lists them.
        - method_not_allowed # The route takes another method. The Allow header names it.
        - too_large # The body is larger than its limit. Nothing of it was stored.
        - busy # Too many waiting requests or streams are open. Close some, and try again.
        - stalled # One of the daemon's loops has stopped. Restart it.
        - journal_damaged # The answer needs a part of the journal that is damaged. Run fancash-kiosk doctor.
        - internal # The daemon failed to answer. Its log has the cause.
        - no_such_close # There is no close with that id. Look it up in the list of closes.
        - closed_meanwhile # The books were closed since you looked at the preview, so no second close was made. Look at that close, and then decide.
        - foreign_cursor # This cursor is from another lane or hub, or from a journal that was replaced. Keep a cursor for each, or leave after out to start at the beginning.
        - nobody_on_lane # No customer is on the lane. Ask them to show their FanCash code.
        - lane_moved_on # Another sale was made on this lane meanwhile. Check it before you go on.
        - not_hub_manager # This sale was not made at this lane, and your PIN is good only for this lane's sales. Ask one of the hub's managers.
        - no_manager_pin # No manager has a PIN. Add one with the command staff add NAME.
        - manager_needed # This needs a manager's name and PIN.
        - wrong_pin # The manager's name or PIN is wrong.
        - locked_out # Too many wrong PINs were typed. Wait, and try again.
        - bad_tills_file # The file of named tills cannot be read, so their tokens cannot be checked. Run fancash-kiosk till list for the cause.
        - bad_staff_file # The file of named managers cannot be read, so nobody can sign in. Mend manager.staff_file.
        - bad_invitation # The invitation is mistyped, used, expired or another hub's. Make a new one with fancash-hub invite.
        - lane_name_taken # Another machine has joined under this lane's name. Give this one its own site.lane, or retire the other.
        - lane_key_used # This lane's key was revoked, or has left the hub. The lane makes a new one as it joins.
        - lane_unknown # The hub does not know this lane's key, or the lane has lost it. Join again with a new invitation.
        - lane_revoked # The hub has revoked this lane's key. Join again with a new invitation.
        - lane_replaced # This machine was retired, and another has taken its place. Do this at another lane.
        - lane_differs # The lane's site, Fanatics addresses, client, campaign or test mode is not the hub's. Correct the lane's config, and join again.
        - lane_ambiguous # Several machines have that name. Give the id that fancash-hub lanes shows.
        - lane_left # The lane has left the hub, and settles its own sales. Change the sale there, or retire the lane first.
        - lane_not_found # No lane of that name has joined. fancash-hub lanes lists them.
        - stand_not_found # There is no stand of that name. fancash-hub lanes lists them.
        - lane_newer_than_hub # The lane is newer than the hub. Upgrade fancash-hub; the lane keeps its sales until then.
        - malformed_upload # The hub cannot read what the lane sent, and stored nothing of it. Run fancash-kiosk doctor at the lane.
        - not_yet # The hub cannot do this yet. The message says what it is waiting for.
        - hub_database_failed # The hub's database does not answer, or takes no writes. Run fancash-hub doctor.
        - hub_cannot_refund # The hub sends no refunds until a person or its lanes act. Only /healthz gives this reason, and the message has the cause.
        - hub_keys_wrong # The hub's database goes with other keys. Copy them from the state directory of the hub that made it.
        - hub_away # The hub gave no answer. Check that it runs, and the network.
        - support_found_no_capture # Fanatics support found no capture. The kiosk never charges a customer on a person's word.
        - closed_by_manager # A manager closed the sale, and may have settled it with the customer another way.
        - the_hub_makes_no_second_hold # The hub never makes a second hold for a lane's sale.
    WarningCode:
      title: WarningCode
      type: string
      description: "What is wrong. Each code is stable. Later releases add more, so accept one that is not listed."
      x-extensible-enum:
        - daemon_stopped # Daemon stopped
        - journal_failed # Journal failed
        - journal_damaged # Journal damaged
        - journal_foreign # Journal foreign
        - credentials_refused # Credentials refused
        - bad_id_token # Bad id token
        - codes_short_lived # Codes short lived
        - link_down # Offline
        - queue_stuck # Queue stuck
        - camera_lost # No camera
        - serial_lost # No scanner
        - keyboard_lost # No scanner
        - printer_lost # No printer
        - printer_no_paper # No paper
        - clock_wrong # Clock wrong
        - disk_low # Disk low
        - certificate_ending # Certificate ending
        - needs_attention # To review
        - test_transactions # Test transactions
        - no_manager_pin # No manager PIN
        - lane_differs # Set up differently
        - settings_failed # Settings not applied
        - no_tokens # Cannot get tokens
        - hub_away # Hub away
        - hub_refuses # Hub refuses
        - hub_refunds # Hub refunds
        - hub_disowns # Hub disowns
    StepKind:
      title: StepKind
      type: string
      description: "What happened in a step of a sale's history. A step that an older release wrote has no kind. Each code is stable. Later releases add more, so accept one that is not listed."
      x-extensible-enum:
        - accepted_offline # accepted offline for {amount}
        - approved # approved for {amount}
        - blocked # cannot settle yet
        - call_done # {op} done
        - call_not_delivered # {op} not delivered
        - call_refused # {op} refused
        - call_unknown # {op} has an unknown result
        - cancelled # cancelled
        - code_read # code read
        - customer_refused # Fanatics refused
        - declined # declined: {reason}
        - entered # sale of {amount} entered
        - hub_change_dropped # the change made at the hub was dropped, since the sale had moved on at its lane
        - journal_forked # two copies of the lane's journal have this sale, so the hub keeps it
        - lane_retired # lane retired
        - quarantined # held for review: the journal was restored from an older copy
        - refund_asked # refund of {amount} asked for
        - refund_deducted # refund of {amount} taken off what is to be collected
        - refund_handed_to_hub # refund of {amount} handed to the hub, which has its result
        - refund_may_be_paid # refund of {amount} not sent, since it may have been paid before a restore or a join
        - refund_not_resent # refund not sent again, since Fanatics might pay it twice
        - refund_proven_by_balance # refund of {amount} was paid, as the balance shows
        - refund_rejected # refund of {amount} not sent. {detail}
        - refund_resend_asked # refund of {amount} is to be sent again, on a manager's word that it was not paid
        - refund_sent_by_lane # the hub is away, so the lane sends the refund of {amount} itself
        - refund_waits_for_hub # refund of {amount} written down here, for the hub
        - resolved # resolved
        - resolved_as # resolved as {finding}
        - retry_asked # retry asked for
        - sending # sending {op} of {amount}
        - sync_asked # sync asked for
        - written_off # cannot collect: {reason}
    # END generated
