/** Finds the application's modules, among its beans and in its configuration. */
@NullMarked
package dev.engineruntime.spring.internal.modules;

import org.jspecify.annotations.NullMarked;
