export const HEADINGS = {
  identity: "## 1. Project Identity",
  architecture: "## 2. Architecture",
  abstractions: "## 3. Core Abstractions",
  conditional: "## 4. Conditional Sections",
  usage: "## 5. Usage Guide",
  performance: "## 6. Performance & Cost",
  security: "## 7. Security & Privacy",
  decisions: "## 8. Design Decisions",
  quality: "## 8.5 Code Quality & Patterns",
  recommendations: "## 9. Recommendations",
} as const;
