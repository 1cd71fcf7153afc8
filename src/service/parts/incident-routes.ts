import type { FastifyInstance } from "fastify";
import type { ServiceContext } from "../context.ts";

export function addIncidentRoutes(_server: FastifyInstance, _context: ServiceContext): void {}
