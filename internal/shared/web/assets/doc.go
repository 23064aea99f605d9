// Package assets embeds the pages, which are plain ES modules with no build step.
//
// The types of the API's replies are generated from the OpenAPI files by openapi-typescript, with "make generate-types". That tool
// needs TypeScript 5, so package.json has it beside TypeScript 7, which checks the JSDoc types in "make lint". Each types.d.ts
// describes by hand only the screens' own routes.
package assets
