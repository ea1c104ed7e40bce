/** The short paths, CORS and the command guard on WebFlux. Nothing here blocks. */
@NullMarked
package dev.engineruntime.spring.internal.reactive;

import org.jspecify.annotations.NullMarked;
