// Binder removes an idle server whole, and a reload then finds only an error page.

const SERVER_PATIENCE_MS = 5000;

/**
 * The address that launches this page afresh, or "" if a reload will do.
 * @param {string} launch Binder's address for the repository, or "" elsewhere.
 * @param {string} [server] The Jupyter server's own address.
 * @returns {Promise<string>}
 */
async function newLaunch(launch, server) {
  if (!launch || !server || !navigator.onLine) return "";
  const base = new URL(server, location.href);
  try {
    // The hub answers for a server that has gone, but not with a version.
    const signal = AbortSignal.timeout(SERVER_PATIENCE_MS);
    const reply = await fetch(new URL("api", base), { signal, cache: "no-store", redirect: "error" });
    if (reply.ok && (await reply.json()).version) return "";
  } catch {}
  const address = new URL(launch);
  address.searchParams.set("urlpath", location.pathname.slice(base.pathname.length));
  return address.href;
}
