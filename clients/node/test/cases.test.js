import { test } from "node:test";
import { register } from "./cases.js";

register(test);
