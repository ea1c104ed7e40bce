/** Reads the application's beans and libraries' private members, without changing or calling anything of theirs. */
@NullMarked
package dev.engineruntime.spring.internal.access;

import org.jspecify.annotations.NullMarked;
