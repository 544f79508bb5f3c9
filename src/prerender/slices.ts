// How a large file travels. Both ends use this.

/** The most bytes that go in one answer. Chromium drops a connection on a message of 100 MiB, and base64 adds a third. */
export const LARGEST = 75e6;
export const SLICE = 16e6;

/** The refusal to send a file whole has its size in this. */
export const SIZE_HEADER = "nb-embed-size";
