<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.engineruntime</groupId>
    <artifactId>engine-runtime-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>engine-runtime-integration-tests</artifactId>
  <packaging>pom</packaging>
  <name>Engine Runtime Integration Tests</name>
  <description>Tests that need a class path or a process of their own. Never published.</description>

  <!-- The other folders here are applications outside this build. .ci/run builds them against the installed starter. -->
  <modules>
    <module>bindings</module>
    <module>drain</module>
    <module>sample</module>
  </modules>

  <properties>
    <automatic.module.name>dev.engineruntime.integrationtests</automatic.module.name>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <argLine>-XX:TieredStopAtLevel=1 -XX:+UseSerialGC</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
