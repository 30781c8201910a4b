const { VITE_SHOP, VITE_TITLE, VITE_URL, DB_PASSWORD } = import.meta.env;

document.querySelector("#values").textContent = [VITE_SHOP, VITE_TITLE, VITE_URL].join(" | ");
document.querySelector("#private").textContent = String(DB_PASSWORD);
