package dev.engineruntime.spring.internal.modules;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.EngineModule;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.spring.internal.checks.HttpChecks;
import dev.engineruntime.spring.internal.checks.IndicatorChecks;
import dev.engineruntime.spring.internal.process.ProcessModule;
import dev.engineruntime.spring.internal.process.ProcessSpec;
import dev.engineruntime.spring.internal.settings.ModuleProperties;
import java.io.File;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Builds the processes and checks that exist in configuration alone. */
record ConfiguredParts(ModuleProperties defaults, HttpChecks httpChecks, IndicatorChecks indicators) {

    EngineModule process(String id, ModuleProperties own) {
        List<String> command = requireNonNull(own.process().command());
        if (command.isEmpty() || command.get(0).isBlank()) {
            throw new InvalidSetting(
                    ModuleDeclaration.keyOf(id) + ".process.command",
                    "The command names no program.",
                    "Write it as a list, such as [redis-server, --port, '6380'].");
        }
        String directory = pick(own, keys -> keys.process().directory());
        return new ProcessModule(
                id,
                new ProcessSpec(
                        command,
                        directory == null ? null : new File(directory),
                        merged(own, keys -> keys.process().environment(), new HashMap<>()),
                        requireNonNullElse(pick(own, keys -> keys.process().stopCommand()), List.of())));
    }

    List<HealthCheck> checks(String id, @Nullable ModuleProperties own, ModuleKind kind) {
        String prefix = ModuleDeclaration.keyOf(id);
        String indicator = pick(own, keys -> keys.check().indicator());
        String url = pick(own, keys -> keys.check().url());
        List<HealthCheck> checks = new ArrayList<>(0);
        if (indicator != null) {
            checks.add(indicators.create(prefix, indicator));
        }
        if (url != null) {
            Map<String, String> headers =
                    merged(own, keys -> keys.check().headers(), new TreeMap<>(String.CASE_INSENSITIVE_ORDER));
            boolean expectBody =
                    requireNonNullElse(pick(own, keys -> keys.check().expectBody()), true);
            String bundle = pick(own, keys -> keys.check().sslBundle());
            checks.add(httpChecks.create(prefix, url, headers, bundle, expectBody, kind == ModuleKind.WATCHED));
        }
        return checks;
    }

    <T> @Nullable T pick(@Nullable ModuleProperties own, Key<T> key) {
        T value = own == null ? null : key.of(own);
        return value != null ? value : key.of(defaults);
    }

    private Map<String, String> merged(
            @Nullable ModuleProperties own,
            Function<ModuleProperties, Map<String, String>> key,
            Map<String, String> into) {
        into.putAll(key.apply(defaults));
        into.putAll(own == null ? Map.of() : key.apply(own));
        return into;
    }

    /** Reads one key. */
    interface Key<T> {

        @Nullable
        T of(ModuleProperties keys);
    }
}
