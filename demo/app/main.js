// Turbo takes over the links: it swaps the body, merges the head, and restores saved HTML on Back.
import "@hotwired/turbo";
import "nb-embed";
