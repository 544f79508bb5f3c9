// A file that is too large for one message from Node is fetched in slices, and the caller gets it whole.

import { SLICE, SIZE_HEADER } from "../../slices.js";

export function joinLargeFiles(): void {
  const fetchOnce = fetch.bind(window);
  window.fetch = async (...args) => {
    const response = await fetchOnce(...args);
    const size = response.status === 413 && Number(response.headers.get(SIZE_HEADER));
    if (!size) return response;
    const { url } = response;
    let start = 0;
    const body = new ReadableStream<Uint8Array>({
      async pull(stream) {
        const slice = await fetchOnce(url, { headers: { range: `bytes=${start}-${start + SLICE - 1}` } });
        if (slice.status !== 206) throw new TypeError(`Could not read ${url} (status ${slice.status}).`);
        stream.enqueue(new Uint8Array(await slice.arrayBuffer()));
        if ((start += SLICE) >= size) stream.close();
      },
    });
    const headers = { "content-type": response.headers.get("content-type")!, "content-length": `${size}` };
    return Object.defineProperty(new Response(body, { headers }), "url", { value: url });
  };
}
