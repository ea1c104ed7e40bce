/** Makes text safe for reports and logs. */
@NullMarked
package dev.engineruntime.internal.text;

import org.jspecify.annotations.NullMarked;
