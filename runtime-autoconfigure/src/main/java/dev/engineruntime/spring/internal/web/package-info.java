/** What the servlet and the reactive filters have in common. */
@NullMarked
package dev.engineruntime.spring.internal.web;

import org.jspecify.annotations.NullMarked;
