import assert from "node:assert/strict";
import test from "node:test";
import { load } from "./load.mjs";

const LAUNCH = "https://binder.example.org/v2/gh/a/b/HEAD";
const ANEW = `${LAUNCH}?urlpath=voila%2Frender%2Fja%2Fa.ipynb`;

function ask(launch, reply, onLine = true) {
  const { newLaunch } = load(["_shared/launch.js"], {
    location: new URL("https://hub.example.org/user/a/voila/render/ja/a.ipynb?token=t"),
    navigator: { onLine },
    fetch: async () => reply,
  });
  return newLaunch(launch, "/user/a/");
}

test("a hub that answers for a removed server leads to a new launch", async () => {
  assert.equal(await ask(LAUNCH, new Response("{}", { status: 424 })), ANEW);
  assert.equal(await ask(LAUNCH, new Response("<html>")), ANEW);
});

test("a live server, a lost network and any host but Binder get a reload", async () => {
  assert.equal(await ask(LAUNCH, new Response('{"version": "2"}')), "");
  assert.equal(await ask(LAUNCH, Response.error(), false), "");
  assert.equal(await ask("", Response.error()), "");
});
