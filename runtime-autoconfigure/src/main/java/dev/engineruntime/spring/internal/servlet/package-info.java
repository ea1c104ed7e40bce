/** The short paths, CORS and the command guard on a servlet container. */
@NullMarked
package dev.engineruntime.spring.internal.servlet;

import org.jspecify.annotations.NullMarked;
