export default { title: "Values" };

function paragraph(id, textContent) {
  return Object.assign(document.createElement("p"), { id, textContent });
}

export function Public() {
  const { STORYBOOK_SHOP, STORYBOOK_TITLE, STORYBOOK_URL, API_ORIGIN, DB_PASSWORD } = import.meta.env;
  const story = document.createElement("div");
  story.append(
    paragraph("values", [STORYBOOK_SHOP, STORYBOOK_TITLE, STORYBOOK_URL].join(" | ")),
    paragraph("exposed", String(API_ORIGIN)),
    paragraph("private", String(DB_PASSWORD)),
  );
  return story;
}
