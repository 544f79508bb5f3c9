// What to do when a server refuses a notebook's file.

const STATUS_ADVICE: Record<number, string> = {
  401: "It is private. Download it and serve the files yourself",
  403: "Access is refused. If it is private, download it and serve the files yourself",
  404: "Check the address",
  429: "There were too many requests. Try again later, or serve the files yourself",
};

export const adviceFor = (status: number): string => STATUS_ADVICE[status] ?? "Try again later";
