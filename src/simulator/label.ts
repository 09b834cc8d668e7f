/** What a simulated projector answers to INFO, so that a probe cannot take it for hardware. */
export const SIMULATED = "Simulated";
