import { PublicValues } from "./public-values";

export const dynamic = "force-dynamic";

export default function Page() {
  const { API_ORIGIN, DATABASE_URL } = process.env;
  // The length shows that the server has the whole secret, without sending it.
  return (
    <main>
      <PublicValues />
      <p id="server">{`${API_ORIGIN} | ${DATABASE_URL?.length}`}</p>
    </main>
  );
}
