/** The API of Engine Runtime. Implement only the module, task and clock interfaces; the others may gain methods. */
@NullMarked
package dev.engineruntime;

import org.jspecify.annotations.NullMarked;
