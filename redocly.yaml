extends: [recommended]
telemetry: "off"
rules:
  operation-operationId: error
  operation-4xx-response: "off" # the default response, a problem document, covers them
  info-license: "off"
  info-license-strict: "off"
