export const FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif';

export const LIGHT = {
  paper: "#ffffff",
  ink: "#1b2430",
  muted: "#5c6877",
  rule: "#dfe4ea",
  accent: "#2563b8",
  good: "#17794a",
  alert: "#c8202f",
  sea: "#e6edf3",
  land: "#fcfcfa",
  border: "#c3ccd5",
  grid: "#e9ecef",
  backdrop: "#8d8477",
  clusters: [
    "#2f6fd0",
    "#ee7d18",
    "#22994f",
    "#dc4350",
    "#8b55cf",
    "#14a7bb",
    "#cfa600",
    "#e066b4",
    "#96603a",
    "#7fb022",
  ],
};

export type Theme = typeof LIGHT;

export const DARK: Theme = {
  paper: "#151a21",
  ink: "#e9edf2",
  muted: "#9aa6b4",
  rule: "#2c3541",
  accent: "#72aaf5",
  good: "#5ccf92",
  alert: "#ff7b82",
  sea: "#0c1117",
  land: "#1b222b",
  border: "#37424f",
  grid: "#252d38",
  backdrop: "#8d8677",
  clusters: [
    "#5f9cf7",
    "#fb9a45",
    "#45c479",
    "#f56c76",
    "#b088f0",
    "#3fcbdd",
    "#e9c93c",
    "#f590d0",
    "#c2906a",
    "#a9d450",
  ],
};
