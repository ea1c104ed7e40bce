/** Child processes as modules. */
@NullMarked
package dev.engineruntime.spring.internal.process;

import org.jspecify.annotations.NullMarked;
