package dev.engineruntime.internal.host;

import dev.engineruntime.internal.text.Json;
import org.jspecify.annotations.Nullable;

/** The reports of one moment. Where {@code withheld} is given, it stands in for each message. */
public interface EngineReports {

    Json status(@Nullable String withheld);

    Json story(@Nullable String withheld);

    /** Returns {@code null} if there is no such module. */
    @Nullable
    Json module(String id, @Nullable String withheld);

    Json failurePolicy();

    Json diagnostics();
}
