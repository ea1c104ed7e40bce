package dev.engineruntime.spring.internal.checks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.ModuleHealth;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.ssl.DefaultSslBundleRegistry;

class TlsChecksIT extends AppFixture {

    @TempDir
    static Path folder;

    @BeforeAll
    static void makeCertificate() throws Exception {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-keystore",
                folder.resolve("own.p12").toString()));
        command.addAll(
                List.of("-genkeypair -keyalg EC -storepass secret -dname CN=own -ext san=ip:127.0.0.1".split(" ")));
        assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    }

    @Test
    void aBundleGivesItsCheckTrustAndAClientCertificateAlsoAfterAReload() {
        App server = withBundles(Server.NETTY)
                .set("server.ssl.bundle=mutual", "server.ssl.client-auth=need")
                .start();
        App app = withBundles(Server.NONE)
                .yaml("""
                engine:
                  modules:
                    mutual.check: {url: %1$s, ssl-bundle: mutual, interval: 1h, timeout: 1m}
                    anonymous.check: {url: %1$s, ssl-bundle: trusting, interval: 2s, timeout: 1900ms}
                    plain.check: {url: %1$s, interval: 1h, timeout: 1m}
                """.formatted("'https://127.0.0.1:" + server.port + "/health/live'"))
                .start();
        awaitHealth(app, "mutual", ModuleHealth.Status.UP);
        awaitHealth(app, "anonymous", ModuleHealth.Status.UNAVAILABLE);
        awaitHealth(app, "plain", ModuleHealth.Status.UNAVAILABLE);
        assertThat(app.module("plain").health().toString()).contains("SSLHandshakeException");

        DefaultSslBundleRegistry bundles = app.context.getBean(DefaultSslBundleRegistry.class);
        bundles.updateBundle("trusting", bundles.getBundle("mutual"));
        awaitHealth(app, "anonymous", ModuleHealth.Status.UP);
    }

    @Test
    void anUnknownBundleStopsStartupAndNamesTheKnownOnes() {
        assertThat(withBundles(Server.NONE)
                        .yaml("engine.modules.a.check: {url: 'https://127.0.0.1:1/', ssl-bundle: mutal}")
                        .startupError())
                .contains("engine.modules.a.check.ssl-bundle", "application.yml", "'mutal'", "mutual, trusting");
    }

    private App withBundles(Server server) {
        App app = app(server);
        for (String store : List.of("mutual.keystore", "mutual.truststore", "trusting.truststore")) {
            String prefix = "spring.ssl.bundle.jks." + store;
            app.set(prefix + ".location=" + folder.resolve("own.p12").toUri(), prefix + ".password=secret");
        }
        return app;
    }

    private static void awaitHealth(App app, String id, ModuleHealth.Status status) {
        App.eventually(() -> assertThat(app.module(id).health())
                .isNotNull()
                .extracting(ModuleHealth::status)
                .isEqualTo(status));
    }
}
