/** What a runtime is made from: module definitions, and settings with their defaults and limits. */
@NullMarked
package dev.engineruntime.internal.config;

import org.jspecify.annotations.NullMarked;
