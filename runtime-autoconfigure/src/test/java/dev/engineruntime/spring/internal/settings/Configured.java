package dev.engineruntime.spring.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.engineruntime.internal.config.EngineDraft;
import dev.engineruntime.internal.config.EngineSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ByteArrayResource;

/** Binds configuration without starting an application. */
final class Configured {

    private Configured() {}

    static EngineKeys keys(String yaml, Map<String, Object> variables) {
        StandardEnvironment environment = new StandardEnvironment();
        String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        environment.getPropertySources().replace(name, new SystemEnvironmentPropertySource(name, variables));
        try {
            new YamlPropertySourceLoader()
                    .load("file", new ByteArrayResource(yaml.getBytes(UTF_8), "application.yml"))
                    .forEach(environment.getPropertySources()::addLast);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        ConfigurationPropertySources.attach(environment);
        return new EngineKeys(environment, null);
    }

    static EngineKeys keys(String yaml) {
        return keys(yaml, Map.of());
    }

    static EngineSettings settings(String yaml) {
        EngineKeys keys = keys(yaml);
        return keys.located(() -> settings(keys, true));
    }

    static EngineSettings settings(EngineKeys keys, boolean hasWebServer) {
        EngineDraft draft = new EngineDraft();
        keys.applyTo(draft, hasWebServer);
        return draft.settings();
    }
}
