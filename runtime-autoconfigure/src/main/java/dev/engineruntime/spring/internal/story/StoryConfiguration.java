package dev.engineruntime.spring.internal.story;

import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.spring.internal.context.EngineAttachment;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;

/** The recorder. The key is read at run time, not in a condition, so that it also works in an AOT build. */
@Configuration(proxyBeanMethods = false)
public class StoryConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static AfterLastBeanDestroyed engineStoryEnd() {
        return new AfterLastBeanDestroyed();
    }

    @Bean
    PreviousRuns enginePreviousRuns(
            ConfigurableApplicationContext context,
            HostedEngine engine,
            EngineKeys keys,
            ChangingWarnings warnings,
            AfterLastBeanDestroyed last) {
        String directory = keys.properties().story().directory();
        if (directory == null || directory.isBlank()) {
            return withheld -> List.of();
        }
        return Story.begin(context, engine, keys.located(() -> pathOf(directory)), warnings, last);
    }

    // This also makes the recorder where beans are lazy.
    @Bean
    EngineAttachment engineStoryBeginning(PreviousRuns runs) {
        return engine -> runs.awaitReading();
    }

    private static Path pathOf(String directory) {
        try {
            return Path.of(directory).toAbsolutePath();
        } catch (InvalidPathException invalid) {
            throw new InvalidSetting(
                    "engine.story.directory", "It is no path: " + invalid.getReason() + ".", "Name a directory.");
        }
    }
}
