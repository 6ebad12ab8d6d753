/**
 * `fetch` without Node's limit of 300 s on the wait for headers and between chunks. A local model can take longer to
 * read its prompt, and an MCP server's stream can be quiet for hours. The caller's signal ends the wait.
 */
export const patientFetch: typeof fetch = async (url, init) => {
  const undici = await import('undici')
  const dispatcher = undici
    .getGlobalDispatcher()
    .compose((dispatch) => (options, handler) => dispatch({ ...options, headersTimeout: 0, bodyTimeout: 0 }, handler))
  return (undici.fetch as unknown as typeof fetch)(url, { ...init, dispatcher } as unknown as RequestInit)
}
