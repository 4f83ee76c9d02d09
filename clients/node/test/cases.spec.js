import { test } from "vitest";
import { register } from "./cases.js";

register(test);
