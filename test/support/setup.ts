// Runs before each test file. What it imports runs once in each process.

import fc from "fast-check";
import { afterAll, inject } from "vitest";
import { removeScratchFolders } from "./commands.js";
import "./environment.js";
import "./equality.js";
import { collectOnly } from "./tools.js";

// A fixed seed makes every run try the same cases. Set SEED to explore others.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });

afterAll(removeScratchFolders);

const mode = inject("mode");
if (mode === "quick" || mode === "tools") collectOnly(mode);
