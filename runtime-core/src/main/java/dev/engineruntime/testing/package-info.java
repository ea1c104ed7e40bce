/** Support for testing an application's modules. */
@NullMarked
package dev.engineruntime.testing;

import org.jspecify.annotations.NullMarked;
