/** What the panel's two halves say to each other. */

import type { Format, Pictures } from "./protocol";

export type ToWebview =
  { kind: "pictures"; pictures: Pictures } | { kind: "notice"; text: string } | { kind: "busy" };

export type FromWebview =
  | { kind: "ready" }
  | { kind: "page"; index: number }
  | { kind: "jump"; picture: number; node: number }
  | { kind: "export"; picture: number; format: Format };
