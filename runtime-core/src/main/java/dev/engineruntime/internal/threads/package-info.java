/** The real threads behind the loop and its jobs. A simulation replaces this package, and no decision calls it. */
@NullMarked
package dev.engineruntime.internal.threads;

import org.jspecify.annotations.NullMarked;
