package dev.engineruntime;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {

    private static final List<String> LAYERS = List.of(
            "text",
            "host",
            "time",
            "loop",
            "threads",
            "config",
            "model",
            "report",
            "activation",
            "health",
            "supervision",
            "lifecycle",
            "engine");
    private static final List<String> DECIDING = List.of("model", "activation", "health", "supervision", "lifecycle");
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.engineruntime");

    @Test
    void theCoreNeedsOnlyTheJdkJspecifyAndSlf4j() {
        classes()
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "dev.engineruntime..",
                        "java..",
                        "org.jspecify..",
                        "org.slf4j..",
                        "com.google.errorprone.annotations..")
                .check(SOURCE);
    }

    @Test
    void eachLayerImportsOnlyThoseBeforeIt() {
        classes()
                .that()
                .resideInAPackage("..internal.*..")
                .should()
                .resideInAnyPackage(packages(LAYERS))
                .check(SOURCE);
        for (int i = 0; i < LAYERS.size() - 1; i++) {
            noClasses()
                    .that()
                    .resideInAPackage("..internal." + LAYERS.get(i))
                    // Its factory method makes the engine, as the API's makes a builder.
                    .and()
                    .doNotHaveSimpleName("HostedEngine")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(LAYERS.subList(i + 1, LAYERS.size())))
                    .check(SOURCE);
        }
    }

    @Test
    void theApiReachesInsideOnlyToMakeABuilder() {
        noClasses()
                .that()
                .resideInAPackage("dev.engineruntime")
                .and()
                .doNotHaveSimpleName("EngineRuntime")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("..internal..")
                .check(SOURCE);
    }

    @Test
    void decidingCodeNeitherLogsNorReadsTheSystemsTimeNorTouchesThreads() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(DECIDING))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.slf4j..", "..internal.threads")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(Instant.class, "now")
                .orShould()
                .callMethod(Thread.class, "interrupt")
                .orShould()
                .callMethod(Thread.class, "start")
                .check(SOURCE);
    }

    @Test
    void decidingCodeNeverReadsAnException() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(DECIDING))
                .should()
                .callMethodWhere(
                        target(owner(assignableTo(Throwable.class))).and(target(nameMatching("get.*|toString"))))
                .check(SOURCE);
    }

    @Test
    void theStateOfTheModelIsPrivate() {
        fields().that()
                .areDeclaredInClassesThat()
                .resideInAPackage("..internal.model")
                .and()
                .areNotStatic()
                .and()
                .doNotHaveModifier(JavaModifier.SYNTHETIC)
                .should()
                .bePrivate()
                .check(SOURCE);
    }

    private static String[] packages(List<String> layers) {
        return layers.stream().map(layer -> "..internal." + layer).toArray(String[]::new);
    }
}
