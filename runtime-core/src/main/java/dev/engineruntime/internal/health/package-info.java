/** Background checks and heartbeats. */
@NullMarked
package dev.engineruntime.internal.health;

import org.jspecify.annotations.NullMarked;
