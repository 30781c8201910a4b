"use client";

import { useEffect, useState } from "react";

export function PublicValues() {
  const values = [process.env.NEXT_PUBLIC_SHOP, process.env.NEXT_PUBLIC_TITLE, process.env.NEXT_PUBLIC_URL];
  const [inBrowser, setInBrowser] = useState();
  useEffect(() => setInBrowser(String(process.env.DB_PASSWORD)), []);
  return (
    <>
      <p id="values">{values.join(" | ")}</p>
      {inBrowser && <p id="private">{inBrowser}</p>}
    </>
  );
}
