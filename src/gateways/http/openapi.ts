import { toJsonSchema } from "@valibot/to-json-schema";
import * as v from "valibot";
import config from "../../../deno.json" with { type: "json" };
import type { Route } from "./route.ts";
import { problem } from "./schemas.ts";

export const BASE_PATH = "/api/v1";

/** Each error that the API answers with, and its title. */
export const TITLES = {
  400: "Bad Request",
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  413: "Content Too Large",
  429: "Too Many Requests",
  503: "Service Unavailable",
} as const;

let document: object | undefined;

function jsonSchemaOf(schema: v.GenericSchema): { description?: string | undefined } {
  const { $schema: _, ...rest } = toJsonSchema(schema, {
    typeMode: "input",
    target: "draft-2020-12",
  });
  return rest;
}

function operationOf({ id, method, summary, params, query, answers }: Route): object {
  const parameters = ([["path", params], ["query", query]] as const).flatMap(([place, entries]) =>
    Object.entries(entries).map(([name, schema]) => {
      const { description, ...rest } = jsonSchemaOf(schema as v.GenericSchema);
      return { name, in: place, required: place === "path", description, schema: rest };
    })
  );
  const content = typeof answers === "string"
    ? { [answers]: { schema: { type: "string" } } }
    : { "application/json": { schema: jsonSchemaOf(answers) } };
  const errors = Object.keys(TITLES).map((
    status,
  ) => [status, { $ref: `#/components/responses/${status}` }]);
  return {
    operationId: id,
    summary,
    parameters,
    responses: {
      200: { description: method === "get" ? "The answer" : "The outcomes, with wait", content },
      ...method === "post" && { 202: { description: "The commands are queued", content } },
      ...Object.fromEntries(errors),
    },
  };
}

/** The OpenAPI document, made from the schemas that check the requests. */
export function openApiOf(routes: readonly Route[]): object {
  const content = {
    "application/problem+json": { schema: { $ref: "#/components/schemas/problem" } },
  };
  return document ??= {
    openapi: "3.1.0",
    info: { title: "pjconsole", version: config.version },
    servers: [{ url: BASE_PATH }],
    security: [{ token: [] }],
    paths: Object.fromEntries(
      [...Map.groupBy(routes, ({ path }) => path)].map(([path, alike]) => [
        path,
        Object.fromEntries(alike.map((route) => [route.method, operationOf(route)])),
      ]),
    ),
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
      schemas: { problem: jsonSchemaOf(problem) },
      responses: Object.fromEntries(
        Object.entries(TITLES).map(([status, description]) => [status, { description, content }]),
      ),
    },
  };
}
