import { createServer } from "node:http";

/** A scripted turn that calls one tool. A turn may also be text, a list of calls, or a function of the request. */
export const call = (name, input) => ({ name, input });
export const bash = (command) => call("Bash", { command, description: "Run a command" });

let nextId = 0;

function contentEvents(step, index) {
  const isText = typeof step === "string";
  const block = isText
    ? { type: "text", text: "" }
    : { type: "tool_use", id: `toolu_${++nextId}`, name: step.name, input: {} };
  const delta = isText
    ? { type: "text_delta", text: step }
    : { type: "input_json_delta", partial_json: JSON.stringify(step.input) };
  return [
    { type: "content_block_start", index, content_block: block },
    { type: "content_block_delta", index, delta },
    { type: "content_block_stop", index },
  ];
}

function eventStream(steps, model) {
  const usage = { input_tokens: 1, output_tokens: 1 };
  const stopReason = steps.some((step) => typeof step !== "string") ? "tool_use" : "end_turn";
  const message = { id: `msg_${++nextId}`, type: "message", role: "assistant", model, content: [], usage };
  return [
    { type: "message_start", message },
    ...steps.flatMap(contentEvents),
    { type: "message_delta", delta: { stop_reason: stopReason }, usage },
    { type: "message_stop" },
  ]
    .map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`)
    .join("");
}

export async function listenOnLoopback(handler) {
  const server = createServer(handler);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  return { url: `http://127.0.0.1:${server.address().port}`, close };
}

/**
 * Plays `turns` to the main conversation. `subagents` maps a marker, found in a subagent's
 * first message, to the turns that it gets. A script that has run out answers "Done."
 */
export async function startMockModel(turns, subagents = {}) {
  const requests = [];
  const server = await listenOnLoopback(async (incoming, response) => {
    const chunks = [];
    for await (const chunk of incoming) chunks.push(chunk);
    if (!incoming.url.startsWith("/v1/messages?")) return response.writeHead(404).end();
    const body = Buffer.concat(chunks).toString();
    requests.push(body);
    const request = JSON.parse(body);
    const opening = JSON.stringify(request.messages.find((message) => message.role === "user"));
    const marker = Object.keys(subagents).find((text) => opening.includes(text));
    const script = marker ? subagents[marker] : turns;
    const turn = script[request.messages.filter((message) => message.role === "assistant").length] ?? "Done.";
    const steps = [typeof turn === "function" ? await turn(request) : turn].flat();
    response.writeHead(200, { "content-type": "text/event-stream" }).end(eventStream(steps, request.model));
  });
  return { ...server, requests };
}
