// To centre a numbered equation, MathJax leaves room for the number on both sides. A phone has
// no such room.
if (window.MathJax && innerWidth < 600) {
  window.MathJax.chtml = { displayAlign: "left", scale: 0.92 };
}

// A page opened from disk may not fetch its neighbours, so search results there get no excerpts.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
