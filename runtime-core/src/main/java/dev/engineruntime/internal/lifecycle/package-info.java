/** Starting, draining and stopping the whole runtime, under the failure policy. */
@NullMarked
package dev.engineruntime.internal.lifecycle;

import org.jspecify.annotations.NullMarked;
