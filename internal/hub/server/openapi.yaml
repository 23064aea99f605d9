openapi: 3.0.3
info:
  title: fancash-hub
  version: "1"
  description: >
    A venue's books over all its lanes. The routes that a lane also has mean the same here, and are
    taken from its file. Sales and movements are listed by date, so
    one that arrives late may land on a page that was already read; a close's movements never change.
servers:
  - url: "https://{address}"
    variables:
      address: {default: "127.0.0.1:8471", description: The hub's listen setting.}
security:
  - tillToken: []
paths:
  /v1/sales:
    get:
      operationId: listSales
      summary: List sales
      parameters:
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/Date"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/From"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/To"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/Outcome"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/Settlement"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/Cashier"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/OrderID"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/NeedsAttention"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/Search"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/LaneName"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/StandName"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/CustomerID"}
        - {name: order, in: query, schema: {type: string, enum: [newest, oldest], default: newest}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/Cursor"}
      responses:
        "200":
          description: A page of sales.
          content:
            application/json:
              schema:
                type: object
                required: [sales, next]
                properties:
                  sales: {type: array, items: {$ref: "../../shared/web/openapi/openapi.yaml#/components/schemas/Sale"}}
                  next: {type: string, description: Empty on the last page.}
                  left_out: {$ref: "../../shared/web/openapi/openapi.yaml#/components/schemas/LeftOut"}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
  /v1/sales/{id}: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1sales~1{id}"}
  /v1/sales/{id}/receipt: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1sales~1{id}~1receipt"}
  /v1/sales/{id}/cancel: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1sales~1{id}~1cancel"}
  /v1/sales/{id}/refunds: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1sales~1{id}~1refunds"}
  /v1/sales/{id}/retry: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1sales~1{id}~1retry"}
  /v1/sales/{id}/resolve: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1sales~1{id}~1resolve"}
  /v1/changes: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1changes"}
  /v1/customers/identify: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1customers~1identify"}
  /v1/report: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1report"}
  /v1/export.csv: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1export.csv"}
  /v1/movements: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1movements"}
  /v1/movements.csv: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1movements.csv"}
  /v1/closes: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1closes"}
  /v1/closes/next: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1closes~1next"}
  /v1/closes/{id}: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1closes~1{id}"}
  /v1/closes/{id}/receipt: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1v1~1closes~1{id}~1receipt"}
  /healthz: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1healthz"}
  /metrics: {$ref: "../../shared/web/openapi/openapi.yaml#/paths/~1metrics"}
  /v1/report/lanes:
    get:
      operationId: getLaneReport
      summary: The totals of a period by lane, stand and hour, today by default
      parameters:
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/Date"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/From"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/To"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/Outcome"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/Settlement"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/Cashier"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/OrderID"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/NeedsAttention"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/Search"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/LaneName"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/StandName"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/CustomerID"}
      responses:
        "200":
          description: Each lane and each stand that has such a sale.
          content:
            application/json:
              schema:
                type: object
                required: [lanes, stands]
                properties:
                  lanes: {type: array, items: {$ref: "#/components/schemas/LaneTotals"}}
                  incomplete: {type: string, description: "Only if the totals may lack sales. It says why, for a person."}
                  stands: {type: array, items: {$ref: "#/components/schemas/StandTotals"}}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
  /v1/status:
    get:
      operationId: getStatus
      summary: The state of the venue
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
  /v1/sync:
    post:
      operationId: sync
      summary: Try the hub's own calls now
      parameters:
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/Wait"}
      requestBody: {$ref: "../../shared/web/openapi/openapi.yaml#/components/requestBodies/By"}
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
  /v1/resume:
    post:
      operationId: resume
      summary: Have a restored hub stop waiting for its lanes
      requestBody: {$ref: "../../shared/web/openapi/openapi.yaml#/components/requestBodies/By"}
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
  /v1/lanes:
    get:
      operationId: listLanes
      summary: The lanes, those in trouble first
      parameters:
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/LaneName"}
        - {$ref: "../../shared/web/openapi/openapi.yaml#/components/parameters/StandName"}
      responses:
        "200": {$ref: "#/components/responses/Lanes"}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
  /v1/lanes/assign:
    post:
      operationId: assignLane
      summary: Put a lane in a stand, or take it out
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [lane, stand]
              additionalProperties: false
              properties:
                lane: {type: string, maxLength: 200, description: "Its site.lane, or its id."}
                stand: {type: string, maxLength: 200, description: "A new name makes a new stand, and an empty one takes the lane out."}
                by: {type: string, maxLength: 200, description: Who asks.}
      responses:
        "200":
          description: The lane. Its earlier sales keep their stand.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Lane"}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
  /v1/lanes/revoke:
    post:
      operationId: revokeLane
      summary: Shut a lane out at once
      requestBody: {$ref: "#/components/requestBodies/WhichLane"}
      responses:
        "200": {$ref: "#/components/responses/Lanes"}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
  /v1/lanes/retire:
    get:
      operationId: previewRetirement
      summary: What retiring a lane would take over
      parameters:
        - {name: lane, in: query, required: true, schema: {type: string, maxLength: 200}}
      responses:
        "200": {$ref: "#/components/responses/Retirement"}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
    post:
      operationId: retireLane
      summary: Take over a dead lane's unsettled sales
      requestBody: {$ref: "#/components/requestBodies/WhichLane"}
      responses:
        "200": {$ref: "#/components/responses/Retirement"}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
  /v1/invitations:
    get:
      operationId: listInvitations
      summary: List the invitations with which lanes can still join
      responses:
        "200": {$ref: "#/components/responses/OpenInvitations"}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
    post:
      operationId: invite
      summary: Let lanes join
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                addresses: {type: array, items: {type: string}, description: "Where lanes reach the hub's processes, as host or host:port. By default the config's addresses, or else this machine."}
                valid_for: {type: string, default: 1h, description: Up to 720h.}
                uses: {type: integer, minimum: 1, maximum: 1000, description: How many lanes may join with it; by default 1.}
                stand: {type: string, description: The stand that they are put in.}
                no_secret: {type: boolean, description: They never get the client secret.}
      responses:
        "200":
          description: The token is for fancash-kiosk join, and is shown only this once.
          content:
            application/json:
              schema:
                type: object
                required: [token, addresses, expires_at, id, uses, used, no_secret]
                properties:
                  token: {type: string}
                  addresses: {type: array, items: {type: string}}
                  expires_at: {type: string, format: date-time}
                  id: {type: string}
                  uses: {type: integer}
                  used: {type: integer}
                  stand: {type: string}
                  no_secret: {type: boolean}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
  /v1/invitations/withdraw:
    post:
      operationId: withdrawInvitation
      summary: End an invitation; the lanes that have joined with it stay
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [id]
              additionalProperties: false
              properties:
                id: {type: string}
      responses:
        "200": {$ref: "#/components/responses/OpenInvitations"}
        default: {$ref: "../../shared/web/openapi/openapi.yaml#/components/responses/Problem"}
components:
  securitySchemes:
    tillToken: {type: http, scheme: bearer, description: The token in api.token_file.}
  requestBodies:
    WhichLane:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [lane]
            additionalProperties: false
            properties:
              lane: {type: string, maxLength: 200, description: Its site.lane.}
              by: {type: string, maxLength: 200, description: Who asks.}
  responses:
    OpenInvitations:
      description: The open invitations.
      content:
        application/json:
          schema:
            type: object
            required: [invitations]
            properties:
              invitations:
                type: array
                items:
                  type: object
                  required: [id, uses, used, no_secret, expires_at]
                  properties:
                    id: {type: string}
                    uses: {type: integer}
                    used: {type: integer}
                    stand: {type: string}
                    no_secret: {type: boolean}
                    expires_at: {type: string, format: date-time}
    Status:
      description: The state of the venue.
      content:
        application/json:
          schema:
            $ref: "#/components/schemas/VenueStatus"
    Lanes:
      description: Every lane that has ever joined.
      content:
        application/json:
          schema:
            type: object
            required: [lanes]
            properties:
              lanes: {type: array, items: {$ref: "#/components/schemas/Lane"}}
    Retirement:
      description: The sales, as of the last contact. What is reserved is for sales that never arrived.
      content:
        application/json:
          schema:
            type: object
            required: [lane, sales, reserved]
            properties:
              lane: {$ref: "#/components/schemas/Lane"}
              sales: {type: array, items: {$ref: "../../shared/web/openapi/openapi.yaml#/components/schemas/Sale"}}
              reserved: {$ref: "../../shared/web/openapi/openapi.yaml#/components/schemas/Amount"}
  schemas:
    Dollars: {$ref: "../../shared/web/openapi/openapi.yaml#/components/schemas/Amount"}
    Warning:
      type: object
      required: [code, severity, message]
      properties:
        code: {$ref: "#/components/schemas/WarningCode"}
        severity: {type: string, enum: [critical, warning, notice]}
        message: {type: string}
    Queue:
      type: object
      required: [unsettled, queued, queued_amount]
      properties:
        unsettled: {type: integer}
        queued: {type: integer}
        queued_amount: {$ref: "#/components/schemas/Dollars"}
    Lane:
      type: object
      required: [lane, id, stand, state, trouble, closed, silent, behind, joined_at, last_contact, version, version_behind, link, camera, queue, needs_attention, warnings]
      properties:
        lane: {type: string}
        id: {type: string, description: "Of the machine. It tells machines of one name apart, and `revoke` and `retire` take it as `lane`."}
        settings:
          type: string
          enum: [current, behind, failed, own]
          description: How it stands with the hub's settings. `failed` keeps its last good ones, and `own` follows none.
        stand: {type: string, description: Empty if it is in none.}
        awaits_retire: {type: boolean, description: "It has left or was revoked, and the hub has not taken its sales over."}
        replaced: {type: boolean, description: "It is retired, another machine has taken its place, and it has been heard since."}
        state: {type: string, enum: [active, retired, revoked, left]}
        trouble: {type: string, enum: [critical, warning, notice, none]}
        closed: {type: boolean, description: "It was shut down with nothing unsettled. It has no warnings, and `link` and `camera` are empty."}
        silent: {type: boolean, description: It is not closed and has not been heard for 30 s. What follows is what it said last.}
        behind: {type: boolean, description: It has more to send.}
        joined_at: {type: string, format: date-time}
        last_contact: {type: string, format: date-time}
        version: {type: string}
        version_behind: {type: boolean, description: "It is active, and its version is older than the hub's."}
        link: {type: string}
        camera: {type: string}
        queue: {$ref: "#/components/schemas/Queue"}
        needs_attention: {type: integer}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}
    LaneTotals:
      type: object
      required: [lane, sales, captured, refunded, net, pending, hours]
      properties:
        lane: {type: string, description: Its present name.}
        sales: {type: integer}
        captured: {$ref: "#/components/schemas/Dollars"}
        refunded: {$ref: "#/components/schemas/Dollars"}
        net: {$ref: "../../shared/web/openapi/openapi.yaml#/components/schemas/SignedAmount"}
        pending: {$ref: "#/components/schemas/Dollars"}
        hours: {$ref: "#/components/schemas/TakingsHours"}
    StandTotals:
      type: object
      required: [stand, sales, captured, refunded, net, pending, hours]
      properties:
        stand: {type: string, description: Empty for the sales that were made in no stand.}
        sales: {type: integer}
        captured: {$ref: "#/components/schemas/Dollars"}
        refunded: {$ref: "#/components/schemas/Dollars"}
        net: {$ref: "../../shared/web/openapi/openapi.yaml#/components/schemas/SignedAmount"}
        pending: {$ref: "#/components/schemas/Dollars"}
        hours: {$ref: "#/components/schemas/TakingsHours"}
    TakingsHours:
      type: array
      description: The hours of the clock that have a sale.
      items:
        type: object
        required: [hour, sales, captured, net, pending]
        properties:
          hour: {type: integer}
          sales: {type: integer}
          captured: {$ref: "#/components/schemas/Dollars"}
          net: {$ref: "../../shared/web/openapi/openapi.yaml#/components/schemas/SignedAmount"}
          pending: {$ref: "#/components/schemas/Dollars"}
    VenueStatus:
      type: object
      required: [running, version, time, site, link, queue, needs_attention, warnings, venue]
      properties:
        running: {type: boolean}
        version: {type: string}
        time: {type: string, format: date-time}
        site:
          type: object
          required: [id, time_zone]
          properties:
            id: {type: string}
            name: {type: string}
            time_zone: {type: string}
        link:
          type: object
          required: [state, down_seconds]
          properties:
            state: {type: string, enum: [unknown, up, down]}
            cause: {type: string}
            down_seconds: {type: integer}
        queue: {$ref: "#/components/schemas/Queue"}
        needs_attention: {type: integer}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}}
        venue:
          type: object
          required: [database, restored, lanes, exposure]
          properties:
            database: {type: string, enum: [sqlite, postgresql]}
            restored: {type: boolean, description: The hub holds back refunds until it has heard its lanes.}
            incomplete: {type: string, description: "Only if the hub's figures may lack sales. It says why, for a person."}
            lanes:
              type: object
              required: [active, closed, silent, offline, trouble]
              properties:
                active: {type: integer}
                closed: {type: integer, description: They count as active too.}
                silent: {type: integer}
                offline: {type: integer}
                trouble: {type: integer}
            exposure:
              type: object
              required: [total, reserved, queued, lost, cap, alone]
              properties:
                total: {$ref: "#/components/schemas/Dollars"}
                reserved: {$ref: "#/components/schemas/Dollars"}
                queued: {$ref: "#/components/schemas/Dollars"}
                lost: {$ref: "#/components/schemas/Dollars"}
                cap: {$ref: "#/components/schemas/Dollars"}
                alone: {$ref: "#/components/schemas/Dollars"}
    # BEGIN generated by "make generate" from the declarations in Go. Do not edit.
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
        - hub_database_failed # Database failed
        - hub_stalled # Hub stalled
        - hub_restored # Hub restored
        - lanes_silent # Lanes silent
        - lanes_not_selling # Lanes not selling
        - exposure_high # Near the offline cap
        - lanes_offline # Lanes offline
        - lanes_degraded # Lanes with warnings
        - alerts_failing # Alerts failing
        - lane_silent # Silent
        - lane_replaced # Replaced, but running
        - lane_name_shared # Name shared
        - lane_forked # Lane forked
    # END generated
