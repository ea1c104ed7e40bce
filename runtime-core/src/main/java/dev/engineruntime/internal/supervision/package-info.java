/** What follows when an activation ends: policies, backoff, scopes, budgets, escalation, and commands on single modules. */
@NullMarked
package dev.engineruntime.internal.supervision;

import org.jspecify.annotations.NullMarked;
