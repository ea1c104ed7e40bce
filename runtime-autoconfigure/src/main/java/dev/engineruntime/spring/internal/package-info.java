/** Everything below this package is unsupported, and may change in any release. */
@NullMarked
package dev.engineruntime.spring.internal;

import org.jspecify.annotations.NullMarked;
